"""Routines that start a sound driver as the games' do, and enough of a MIPS processor to run them."""
import struct

REGISTERS = {"zero": 0, "a0": 4, "a1": 5, "a2": 6, "t0": 8, "t1": 9, "t2": 10, "t3": 11, "s1": 17}
ADDIU, LUI, LW, SW, JAL = 0x09, 0x0F, 0x23, 0x2B, 0x03
RETURN = bytes.fromhex("03e00008 00000000")
CONTEXT, TABLES_FIELD = 0x803F0000, 0x2830  # where Zelda's driver keeps the addresses of its four tables


def instruction(operation, target, source, number):
    return struct.pack(">HH", operation << 10 | REGISTERS[source] << 5 | REGISTERS[target], number & 0xFFFF)


def upper(register, value):
    return instruction(LUI, register, "zero", value + 0x8000 >> 16)


def address(register, value):
    return upper(register, value) + instruction(ADDIU, register, register, value)


def word_at(register, value):
    return upper("t0", value) + instruction(LW, register, "t0", value)


def call(routine, third_argument=0):
    return struct.pack(">I", JAL << 26 | routine) + instruction(ADDIU, "a2", "zero", third_argument)


def zelda_loader(tables, places, heap_sizes):
    """`tables` are the addresses of the sequence table, the font table, the sample table and the map. `places` are
    instructions that put the start of each of the three files into $a1."""
    held = list(zip(("t0", "t1", "t2", "t3"), tables))
    code = address("s1", CONTEXT) + word_at("a0", heap_sizes + 4) + call(0x100)
    code += b"".join(upper(register, table) for register, table in held)
    code += b"".join(instruction(ADDIU, register, register, table) for register, table in held)
    code += b"".join(instruction(SW, register, "s1", TABLES_FIELD + 4 * n) for n, (register, _) in enumerate(held))
    for n, place in enumerate(places):
        code += place + instruction(LW, "a0", "s1", TABLES_FIELD + 4 * n) + call(0x200)
    return code + word_at("a1", heap_sizes + 8) + call(0x300) + RETURN


def mario_loader(ctl, tbl, sequences, fonts_map):
    """For each block it copies 16 bytes, copies the list, and adds the block's start to the entries."""
    def copy(start, size):
        return address("a0", start) + call(0x100, size)

    def block(start):
        return copy(start, 16) + copy(start, 0x140) + address("a1", start) + call(0x200)

    return block(sequences) + block(ctl) + block(tbl) + copy(fonts_map, 0x100) + RETURN


class Memory:
    def __init__(self, files):
        self.files, self.written = files, {}

    def at(self, place):
        start = max(start for start in self.files if start <= place)
        return memoryview(self.files[start])[place - start:]

    def word(self, place):
        return self.written[place] if place in self.written else struct.unpack_from(">I", self.at(place))[0]


def run(memory, start):
    """The first three arguments of each call that the routine at `start` makes."""
    registers, calls, is_calling = [0] * 32, [], False
    for at in range(start, start + 0x400, 4):
        head, number = struct.unpack_from(">Hh", memory.at(at))
        operation, source, target = head >> 10, registers[head >> 5 & 31], head & 31
        place = source + number & 0xFFFFFFFF
        if operation == 0:
            return calls
        if operation == SW:
            memory.written[place] = registers[target]
        elif operation == LW:
            registers[target] = memory.word(place)
        elif operation != JAL:
            registers[target] = {LUI: number << 16 & 0xFFFFFFFF, ADDIU: place}[operation]
        if is_calling:
            calls.append(tuple(registers[4:7]))
        is_calling = operation == JAL
    raise AssertionError("the routine does not return")
