import { computed, useComputed, useSignalEffect } from "@preact/signals";
import { useRef } from "preact/hooks";
import { failure, score } from "../state/song";
import { audible, cued, frame, playing, secondsNow, seek } from "../state/transport";
import { reveal, theme, zoom, zoomBy } from "../state/view";
import { contextOf, readPalette, useSize } from "./canvas";
import { IconButton } from "./controls";
import { RollPicture, rulerHeight } from "./roll-picture";

const pixelsPerSecond = computed(() => 80 * zoom.value);
/** A press that moves further than this, in pixels, is a drag. */
const dragThreshold = 4;

function onWheel(event: WheelEvent): void {
  event.preventDefault();
  if (event.ctrlKey) zoomBy(Math.exp(-event.deltaY / 400));
  else seek(secondsNow() + (event.deltaX + event.deltaY) / pixelsPerSecond.value);
}

export function Roll() {
  const canvas = useRef<HTMLCanvasElement>(null);
  const press = useRef<{ x: number; seconds: number; dragged: boolean } | undefined>(undefined);
  const size = useSize(canvas);
  const picture = useComputed(() => {
    const info = cued.value?.info;
    if (!score.value || !info || !theme.value) return undefined;
    const scene = { score: score.value, info, audible: audible.value, pixelsPerSecond: pixelsPerSecond.value };
    return new RollPicture({ ...scene, ...size.value, palette: readPalette() });
  });

  useSignalEffect(() => {
    const pen = contextOf(canvas.current, size.value);
    const shown = picture.value;
    if (!pen || !shown) return pen?.clearRect(0, 0, size.value.width, size.value.height);
    // While playing the picture keeps its own time, and does not wait for each new position.
    if (!playing.value) void frame.value;
    let request = requestAnimationFrame(function draw() {
      shown.draw(pen, secondsNow());
      if (playing.peek()) request = requestAnimationFrame(draw);
    });
    return () => cancelAnimationFrame(request);
  });

  const onPointerDown = (event: PointerEvent) => {
    if (event.button !== 0) return;
    canvas.current?.setPointerCapture(event.pointerId);
    press.current = { x: event.clientX, seconds: secondsNow(), dragged: false };
  };
  const onPointerMove = (event: PointerEvent) => {
    if (!press.current || event.buttons === 0) return;
    const moved = event.clientX - press.current.x;
    press.current.dragged ||= Math.abs(moved) > dragThreshold;
    if (press.current.dragged) seek(press.current.seconds - moved / pixelsPerSecond.value);
  };
  const onClick = ({ offsetX, offsetY }: MouseEvent) => {
    const dragged = press.current?.dragged;
    press.current = undefined;
    if (dragged || !picture.value) return;
    const note = offsetY > rulerHeight ? picture.value.noteAt(offsetX, offsetY) : undefined;
    if (note && note.offset >= 0) reveal(note.offset);
    else seek(picture.value.timeAt(offsetX));
  };

  return (
    <div class="roll">
      <canvas ref={canvas} role="img" aria-label="Piano roll" {...{ onPointerDown, onPointerMove, onClick, onWheel }} />
      {failure.value && <p role="alert">{failure}</p>}
      <div class="zoom">
        <IconButton icon="minus" label="Zoom out" shortcut="−" onClick={() => zoomBy(0.8)} />
        <IconButton icon="plus" label="Zoom in" shortcut="+" onClick={() => zoomBy(1.25)} />
      </div>
    </div>
  );
}
