// The small parts that every panel is made of.
import type { ReadonlySignal } from "@preact/signals";
import { useComputed } from "@preact/signals";
import type { ComponentChildren } from "preact";
import { count } from "./format";

const icons = {
  play: "M5 3l8 5-8 5z",
  pause: "M4.5 3h2v10h-2zM9.5 3h2v10h-2z",
  start: "M4 3.5v9M12 3.5L6.5 8l5.5 4.5z",
  loop: "M2.5 8V7A2.5 2.5 0 015 4.5h8M11 2.5l2 2-2 2M13.5 8v1a2.5 2.5 0 01-2.5 2.5H3M5 13.5l-2-2 2-2",
  list: "M2.5 4h11M2.5 8h11M2.5 12h11",
  theme: "M13.5 9.5a5.7 5.7 0 11-7-7 5.4 5.4 0 007 7z",
  close: "M4 4l8 8M12 4l-8 8",
  plus: "M8 3.5v9M3.5 8h9",
  minus: "M3.5 8h9",
};

interface IconButtonProps {
  icon: keyof typeof icons;
  label: string;
  shortcut?: string;
  pressed?: boolean;
  disabled?: boolean;
  class?: string;
  onClick(): void;
}

export function IconButton({ icon, label, shortcut, pressed, ...rest }: IconButtonProps) {
  const title = shortcut ? `${label} (${shortcut})` : label;
  return (
    <button
      type="button"
      {...rest}
      class={`icon ${rest.class ?? ""}`}
      aria-label={label}
      aria-pressed={pressed}
      title={title}
    >
      <svg viewBox="0 0 16 16" aria-hidden="true">
        <path d={icons[icon]} />
      </svg>
    </button>
  );
}

export function Select(props: {
  label: string;
  value: string;
  options: [string, string][];
  onChange(value: string): void;
}) {
  return (
    <label class="field">
      <span>{props.label}</span>
      <select
        aria-label={props.label}
        value={props.value}
        onChange={(event) => props.onChange(event.currentTarget.value)}
      >
        {props.options.map(([value, text]) => (
          <option key={value} value={value}>
            {text}
          </option>
        ))}
      </select>
    </label>
  );
}

interface NumberFieldProps {
  label: string;
  value: number | undefined;
  min: number;
  max: number;
  placeholder?: string;
  /** An empty field is `undefined`. What is not a whole number in range is pointed out instead. */
  onChange(value: number | undefined): void;
}

export function NumberField({ label, value, onChange, ...limits }: NumberFieldProps) {
  const change = (input: HTMLInputElement) => {
    if (input.reportValidity()) onChange(input.value === "" ? undefined : input.valueAsNumber);
  };
  // Uncontrolled, so that a redraw of the panel does not undo what is being typed.
  const show = (input: HTMLInputElement | null) => {
    if (input && input !== document.activeElement) input.value = String(value ?? "");
  };
  return (
    <label class="field">
      <span>{label}</span>
      <input type="number" {...limits} ref={show} onChange={(event) => change(event.currentTarget)} />
    </label>
  );
}

export function Checkbox(props: { checked: boolean; onChange(checked: boolean): void; children: ComponentChildren }) {
  return (
    <label class="checkbox">
      <input
        type="checkbox"
        checked={props.checked}
        onChange={(event) => props.onChange(event.currentTarget.checked)}
      />
      {props.children}
    </label>
  );
}

const meterRange = 54; // dB

/** `level` is linear. It changes forty times a second, so it goes to the element without a redraw. */
export function LevelMeter({ label, level }: { label: string; level: ReadonlySignal<number> }) {
  const share = useComputed(() => Math.max(0, 1 + (20 * Math.log10(level.value)) / meterRange).toFixed(2));
  return <meter class="level" aria-label={label} value={share} />;
}

export function Budget({ size, budget, target }: { size: number; budget: number | undefined; target: string }) {
  if (!budget) return <p class="budget">{count(size)} bytes</p>;
  const over = size > budget;
  return (
    <p class={over ? "budget over" : "budget"}>
      <span>
        <b>{count(size)}</b> of {count(budget)} bytes for {target}
      </span>
      <span>{over ? `${count(size - budget)} over` : `${count(budget - size)} left`}</span>
      <meter aria-label="Size against the budget" value={size} max={budget} />
    </p>
  );
}

export function Figures({ rows }: { rows: [label: string, value: string][] }) {
  return (
    <dl class="figures">
      {rows.map(([label, value]) => (
        <div key={label}>
          <dt>{label}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}
