import { useSignal } from "@preact/signals";
import type { RefObject } from "preact";
import { useEffect } from "preact/hooks";

export interface Size {
  width: number;
  height: number;
}

/** In CSS pixels. */
export function useSize(element: RefObject<HTMLElement | null>) {
  const size = useSignal<Size>({ width: 0, height: 0 });
  useEffect(() => {
    const observer = new ResizeObserver(([entry]) => {
      if (entry) size.value = { width: entry.contentRect.width, height: entry.contentRect.height };
    });
    if (element.current) observer.observe(element.current);
    return () => observer.disconnect();
  }, []);
  return size;
}

/** A context that draws in CSS pixels at the screen's full resolution, unless the canvas is not showing. */
export function contextOf(canvas: HTMLCanvasElement | null, { width, height }: Size) {
  if (!canvas || width === 0 || height === 0) return undefined;
  const [across, down] = [Math.round(width * devicePixelRatio), Math.round(height * devicePixelRatio)];
  if (canvas.width !== across || canvas.height !== down) Object.assign(canvas, { width: across, height: down });
  const context = canvas.getContext("2d") ?? undefined;
  context?.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  return context;
}

const themeNames = [
  "well",
  "panel",
  "shade",
  "line",
  "line-strong",
  "text",
  "faint",
  "accent",
  "track-lightness",
  "sans",
] as const;
export type Palette = Record<(typeof themeNames)[number], string>;

export function readPalette(): Palette {
  const style = getComputedStyle(document.documentElement);
  return Object.fromEntries(themeNames.map((name) => [name, style.getPropertyValue(`--${name}`)])) as Palette;
}
