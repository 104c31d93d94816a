"""The verdict of a spec on fixed values, by native code wherever that pays."""
