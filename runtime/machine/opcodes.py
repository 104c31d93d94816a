"""The instructions that the compiler writes and native code reads."""

from enum import IntEnum, auto


class Op(IntEnum):
    """A node of an expression is (op, a, b, c). Operands are nodes unless said otherwise."""

    CONSTANT = 0  # the integer a
    REGISTER = auto()  # register number a of the frame
    UNDEFINED = auto()  # no value: whatever needs it has none either, up to an ATTEMPT
    UNKNOWN = auto()  # some value that is not modelled; for bounds only
    NEGATE = auto()
    ABSOLUTE = auto()
    NOT = auto()
    ATTEMPT = auto()  # a, or 0 where a is undefined
    STEPWISE = auto()  # a mapped by the table at b: a count, each piece's start, each one's value
    ADD = auto()
    SUBTRACT = auto()
    MULTIPLY = auto()
    DIVIDE = auto()  # Python's //; undefined where b is 0
    MODULO = auto()  # Python's %
    MINIMUM = auto()
    MAXIMUM = auto()
    EQUAL = auto()
    UNEQUAL = auto()
    LESS = auto()
    LESS_EQUAL = auto()
    AND = auto()  # Python's: b is evaluated only if a is not 0
    OR = auto()
    IF = auto()  # b if a else c
    SELECT = auto()  # the a-th of the c nodes listed in the tables at b; undefined out of range
    ASK = auto()  # whether relation number a holds for the c nodes listed in the tables at b


class Event(IntEnum):
    """An event of a layer is (event, a, b, c), and acts on a frame of registers."""

    BRANCH = 0  # one frame for each class of the layer's variable, its value in register a
    COMPUTE = auto()  # the layer's variable takes the value of register a, copied to register b
    COPY = auto()  # register a = register b
    SET = auto()  # register a = the integer b
    RUN = auto()  # take block number a
    EXPECT = auto()  # drop the frame unless registers a and b are equal
    CLIP = auto()  # drop the frame unless register a lies in b..c
