// Inflate and zip for the library. fflate neither bounds its output nor checks CRCs, so both are added here.
import { Inflate, strFromU8, Unzlib, zipSync } from "fflate";
import type { Bytes, NamedBytes } from "./types";

const mostMembers = 4096;
/** Deflate expands a thousandfold at most, so a slice of this size cannot overshoot a limit by much. */
const sliceBytes = 16 * 1024;
/** The same input gives the same archive. */
export const fixedTime = new Date(2000, 0, 1, 12);

const endSignature = 0x06054b50;
const entrySignature = 0x02014b50;
const stored = 0;
const deflated = 8;

const crcTable = Uint32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? 0xedb88320 ^ (crc >>> 1) : crc >>> 1;
  return crc;
});

function crc32(bytes: Bytes): number {
  return ~bytes.reduce((crc, byte) => (crcTable[(crc ^ byte) & 0xff] ?? 0) ^ (crc >>> 8), ~0) >>> 0;
}

function tooLarge(limit: number): Error {
  return new Error(`unpacks to more than ${Math.floor(limit / 1024)} KiB, far beyond any real file of its kind`);
}

export function inflate(packed: Bytes, stream: "zlib" | "raw", limit: number): Bytes {
  const parts: Uint8Array[] = [];
  let size = 0;
  const inflater = new (stream === "zlib" ? Unzlib : Inflate)((part) => {
    parts.push(part);
    size += part.length;
  });
  try {
    for (let at = 0; at < packed.length && size <= limit; at += sliceBytes) {
      inflater.push(packed.subarray(at, at + sliceBytes), at + sliceBytes >= packed.length);
    }
  } catch {
    throw new Error("its compressed data is damaged; download it again");
  }
  if (size > limit) throw tooLarge(limit);
  const whole = new Uint8Array(size);
  for (const part of parts.reverse()) {
    size -= part.length;
    whole.set(part, size);
  }
  return whole;
}

interface Member {
  name: string;
  encrypted: boolean;
  method: number;
  crc: number;
  size: number;
  packed: Bytes;
}

/** Throws a RangeError where the archive points outside itself. */
function readDirectory(archive: Bytes): Member[] {
  const view = new DataView(archive.buffer, archive.byteOffset, archive.length);
  const u16 = (at: number) => view.getUint16(at, true);
  const u32 = (at: number) => view.getUint32(at, true);
  let end = archive.length - 22;
  while (u32(end) !== endSignature) end--;
  const members: Member[] = [];
  for (let at = u32(end + 16); members.length < u16(end + 10); at += 46 + u16(at + 28) + u16(at + 30) + u16(at + 32)) {
    if (u32(at) !== entrySignature) throw new RangeError();
    const header = u32(at + 42);
    const start = header + 30 + u16(header + 26) + u16(header + 28);
    members.push({
      name: strFromU8(archive.subarray(at + 46, at + 46 + u16(at + 28))),
      encrypted: (u16(at + 8) & 1) !== 0,
      method: u16(at + 10),
      crc: u32(at + 16),
      size: u32(at + 24),
      packed: archive.subarray(start, start + u32(at + 20)),
    });
  }
  return members;
}

function unpack({ name, encrypted, method, crc, size, packed }: Member): NamedBytes {
  if (encrypted || (method !== stored && method !== deflated)) {
    throw new Error(`${name} cannot be unpacked; zip it again with Deflate and without a password`);
  }
  const damaged = new Error(`${name} is damaged; download the archive again`);
  let bytes = packed;
  try {
    if (method === deflated) bytes = inflate(packed, "raw", size);
  } catch {
    throw damaged;
  }
  if (bytes.length !== size || crc32(bytes) !== crc) throw damaged;
  return { name, bytes };
}

export function unzip(archive: Bytes, limit: number): NamedBytes[] {
  let members: Member[];
  try {
    members = readDirectory(archive);
  } catch {
    throw new Error("is a damaged zip archive; download it again");
  }
  if (members.length > mostMembers)
    throw new Error(`has more than ${mostMembers} members; unzip it and open the folder`);
  if (members.reduce((sum, member) => sum + member.size, 0) > limit) throw tooLarge(limit);
  return members.filter((member) => !member.name.endsWith("/")).map(unpack);
}

export function zip(members: NamedBytes[]): Bytes {
  return zipSync(Object.fromEntries(members.map(({ name, bytes }) => [name, bytes])), { mtime: fixedTime });
}
