// Draws the piano roll. Time runs on through the loop, so a looping song is laid out pass after pass.
import type { Note, Score, SongInfo } from "../core/types";
import type { Palette, Size } from "./canvas";
import { isBlackKey, keyName, pitchClass, trackColour } from "./format";

export const rulerHeight = 22;
const keysWidth = 34;
const playheadShare = 0.25;
const fewestKeys = 36;
const leastLabelGap = 30;
const leastBeatGap = 12;
const mostPasses = 64;
const loopBand = 3;
/** Less than this, in seconds, is rounding. */
const instant = 0.02;

export interface Scene extends Size {
  score: Score;
  info: SongInfo;
  palette: Palette;
  audible: number;
  pixelsPerSecond: number;
}

/** The part of the score from `from` on, shown `shift` seconds late. */
interface Pass {
  from: number;
  shift: number;
}

export class RollPicture {
  private readonly low: number;
  private readonly high: number;
  private readonly row: number;
  private readonly end: number;
  private readonly loopStart: number | undefined;
  private now = 0;

  constructor(private readonly scene: Scene) {
    const { score, info, height } = scene;
    const lowest = score.notes.reduce((key, note) => Math.min(key, note.key), 60);
    const highest = score.notes.reduce((key, note) => Math.max(key, note.key), 60);
    const margin = Math.max(2, Math.ceil((fewestKeys - (highest - lowest)) / 2));
    this.low = lowest - margin;
    this.high = highest + margin;
    this.row = (height - rulerHeight) / (this.high - this.low + 1);
    this.end = info.end.frame / info.sampleRate;
    this.loopStart = info.loopStart && info.loopStart.frame / info.sampleRate;
  }

  timeAt(x: number): number {
    return this.now + (x - this.x(this.now)) / this.scene.pixelsPerSecond;
  }

  noteAt(x: number, y: number): Note | undefined {
    const reach = Math.max(this.row / 2, 3);
    for (const { from, shift } of this.passes()) {
      const time = this.timeAt(x) - shift;
      const isHit = (note: Note) => note.start <= time && time <= note.end && Math.abs(this.y(note.key) - y) <= reach;
      const note = time >= from ? this.scene.score.notes.findLast(isHit) : undefined;
      if (note) return note;
    }
    return undefined;
  }

  draw(pen: CanvasRenderingContext2D, now: number): void {
    this.now = now;
    const { palette, width, height } = this.scene;
    const passes = this.passes();
    pen.font = `10px ${palette.sans}`;
    pen.textBaseline = "middle";
    this.drawRows(pen);
    for (const pass of passes) this.drawBars(pen, pass);
    pen.save();
    pen.beginPath();
    pen.rect(keysWidth, rulerHeight, width, height);
    pen.clip();
    const sounding = passes.flatMap((pass) => this.drawNotes(pen, pass));
    pen.restore();
    for (const pass of passes) this.drawLoop(pen, pass);
    this.drawKeys(pen, sounding);
    pen.fillStyle = palette.text;
    pen.fillRect(Math.round(this.x(now)), 0, 1, height);
  }

  /** The playhead travels to its place, and from then on the music moves under it. */
  private x(time: number): number {
    const { width, pixelsPerSecond } = this.scene;
    const scrolled = Math.max(0, this.now * pixelsPerSecond - (width - keysWidth) * playheadShare);
    return keysWidth + 1 + time * pixelsPerSecond - scrolled;
  }

  /** The middle of a key's row. */
  private y(key: number): number {
    return rulerHeight + (this.high - key + 0.5) * this.row;
  }

  private colour(track: number): string {
    return trackColour(track, this.scene.palette["track-lightness"]);
  }

  private passes(): Pass[] {
    const from = this.loopStart;
    if (from === undefined || from >= this.end) return [{ from: 0, shift: 0 }];
    const passAt = (x: number) => Math.max(0, Math.floor((this.timeAt(x) - from) / (this.end - from)));
    const first = passAt(0);
    const length = Math.min(passAt(this.scene.width) - first + 1, mostPasses);
    return Array.from({ length }, (_, i) => ({
      from: first + i === 0 ? 0 : from,
      shift: (first + i) * (this.end - from),
    }));
  }

  private drawRows(pen: CanvasRenderingContext2D): void {
    const { palette, width, height } = this.scene;
    pen.fillStyle = palette.well;
    pen.fillRect(0, 0, width, height);
    for (let key = this.low; key <= this.high; key++) {
      pen.fillStyle = isBlackKey(key) ? palette.shade : palette.line;
      if (isBlackKey(key)) pen.fillRect(0, this.y(key + 0.5), width, this.row);
      if (pitchClass(key) === 0) pen.fillRect(0, Math.round(this.y(key - 0.5)), width, 1);
    }
    pen.fillStyle = palette.panel;
    pen.fillRect(0, 0, width, rulerHeight);
    pen.fillStyle = palette.line;
    pen.fillRect(0, rulerHeight - 1, width, 1);
  }

  private drawBars(pen: CanvasRenderingContext2D, { from, shift }: Pass): void {
    const { palette, width, height, score } = this.scene;
    for (const bar of score.bars) {
      const [left, right] = [this.x(bar.start + shift), this.x(bar.end + shift)];
      if (right < 0 || left > width || bar.start < from - instant || bar.start > this.end - instant) continue;
      const beat = (right - left) / bar.beats;
      pen.fillStyle = palette.line;
      for (let i = 1; i < bar.beats && beat >= leastBeatGap; i++)
        pen.fillRect(left + i * beat, rulerHeight, 0.5, height);
      const labelEvery = 2 ** Math.max(0, Math.ceil(Math.log2(leastLabelGap / (right - left))));
      if ((bar.number - 1) % labelEvery !== 0) continue;
      pen.fillStyle = palette["line-strong"];
      pen.fillRect(left, 8, 1, height);
      pen.fillStyle = palette.faint;
      pen.fillText(String(bar.number), left + 5, 14);
    }
  }

  /** Returns those that sound now. */
  private drawNotes(pen: CanvasRenderingContext2D, { from, shift }: Pass): Note[] {
    const { score, audible, width } = this.scene;
    const [first, last] = [Math.max(this.timeAt(0) - shift, from + instant), this.timeAt(width) - shift];
    const now = this.now - shift;
    const sounding: Note[] = [];
    pen.lineJoin = "round";
    for (const note of score.notes) {
      if (note.start > last) break;
      if (note.end < first) continue;
      const isAudible = (audible & (1 << note.track)) !== 0;
      const sounds = isAudible && Math.max(note.start, from) <= now && now < note.end;
      if (sounds) sounding.push(note);
      pen.globalAlpha = !isAudible ? 0.12 : sounds ? 1 : note.end <= now ? 0.5 : 0.8;
      this.drawNote(pen, note, shift);
    }
    pen.globalAlpha = 1;
    return sounding;
  }

  private drawNote(pen: CanvasRenderingContext2D, note: Note, shift: number): void {
    const left = this.x(note.start + shift);
    const length = Math.max(this.x(note.end + shift) - left - 1, 2);
    const thickness = Math.max(this.row - 1, 2);
    pen.fillStyle = this.colour(note.track);
    pen.beginPath();
    pen.roundRect(left, this.y(note.key) - thickness / 2, length, thickness, 1.5);
    const { bends } = note;
    if (!bends?.some((semitones, i) => i % 2 === 1 && Math.abs(semitones) * this.row >= 1)) {
      pen.fill();
      return;
    }
    // A bent note is a pale bar at its key, with a line along the pitch that is heard.
    const alpha = pen.globalAlpha;
    pen.globalAlpha = alpha * 0.45;
    pen.fill();
    pen.globalAlpha = alpha;
    pen.beginPath();
    let y = this.y(note.key + ((bends[0] ?? 0) <= note.start + instant ? (bends[1] ?? 0) : 0));
    let x = left;
    pen.moveTo(x, y);
    for (let i = 0; i < bends.length; i += 2) {
      const next = this.x((bends[i] ?? 0) + shift);
      if (next - x > 4) pen.lineTo(next - 2, y);
      [x, y] = [next, this.y(note.key + (bends[i + 1] ?? 0))];
      pen.lineTo(x, y);
    }
    pen.lineTo(Math.max(x, left + length), y);
    pen.strokeStyle = pen.fillStyle;
    pen.lineWidth = Math.min(Math.max(thickness / 2.5, 1.5), 3);
    pen.stroke();
  }

  private drawLoop(pen: CanvasRenderingContext2D, { shift }: Pass): void {
    const { palette, height, width } = this.scene;
    const right = this.x(this.end + shift);
    pen.fillStyle = this.loopStart === undefined ? palette.faint : palette.accent;
    pen.fillRect(right, 0, 1, height);
    if (this.loopStart === undefined) return;
    const left = this.x(this.loopStart + shift);
    pen.fillRect(left, 0, 1, height);
    pen.fillRect(Math.max(left, 0), 0, Math.min(right, width) - Math.max(left, 0), loopBand);
    pen.fillText("Loop", left + 5, rulerHeight + 10);
  }

  private drawKeys(pen: CanvasRenderingContext2D, sounding: Note[]): void {
    const { palette, height } = this.scene;
    pen.fillStyle = palette.panel;
    pen.fillRect(0, 0, keysWidth, height);
    pen.fillStyle = palette["line-strong"];
    pen.fillRect(keysWidth - 1, 0, 1, height);
    for (let key = this.low; key <= this.high; key++) {
      pen.fillStyle = isBlackKey(key) ? palette["line-strong"] : palette.faint;
      if (isBlackKey(key)) pen.fillRect(keysWidth - 9, this.y(key + 0.5), 8, this.row);
      if (pitchClass(key) === 0) pen.fillText(keyName(key), 5, this.y(key));
    }
    for (const note of sounding) {
      pen.fillStyle = this.colour(note.track);
      pen.fillRect(keysWidth - 11, this.y(note.key + 0.5), 10, Math.max(this.row, 2));
    }
  }
}
