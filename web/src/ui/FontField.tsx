import { dialects } from "../state/conversion";
import { NumberField, Select } from "./controls";
import { hex } from "./format";

interface Props {
  dialect: string;
  font: number | undefined;
  /** What no choice means. */
  unset: string;
  onChange(font: number | undefined): void;
}

/** By name where the game's fonts are known, by number for other Nintendo 64 games, and nothing for AKAO. */
export function FontField({ dialect, font, unset, onChange }: Props) {
  const { family, fonts = [] } = dialects.value.find(({ name }) => name === dialect) ?? {};
  if (family !== "audioseq") return null;
  if (fonts.length === 0)
    return <NumberField label="Font" value={font} min={0} max={255} placeholder="auto" onChange={onChange} />;
  const named = fonts.map(({ number, purpose }): [string, string] => [String(number), `${hex(number)} ${purpose}`]);
  return (
    <Select
      label="Font"
      value={String(font ?? "")}
      options={[["", unset], ...named]}
      onChange={(value) => onChange(value ? Number(value) : undefined)}
    />
  );
}
