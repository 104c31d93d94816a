<instance format="XCSP3" type="CSP">
  <variables> <array id="x" size="[3]"> 0 1 </array> </variables>
  <constraints> <regular id="row">
    <list> x[] </list> <transitions> (a,0,a) (a,1,b) (b,0,b) </transitions>
    <start> a </start> <final> b </final>
  </regular> </constraints>
</instance>