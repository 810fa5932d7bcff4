import type { Finding } from "../core/types";
import { inPageWords } from "../core/wording";
import { checked, warningsOf } from "../state/checking";
import { score } from "../state/song";
import { cued, seek } from "../state/transport";
import { reveal } from "../state/view";
import { Budget, Figures } from "./controls";
import { hex, sentence } from "./format";

function goTo({ tick, offset }: Finding): void {
  const bar = tick === undefined ? undefined : score.value?.bars.findLast((bar) => bar.tick <= tick);
  if (bar) seek(bar.start);
  if (offset !== undefined) reveal(offset);
}

function FindingRow({ finding }: { finding: Finding }) {
  const { severity, code, message, track, bar, offset, tick } = finding;
  const place = [
    track !== undefined && `track ${track}`,
    bar !== undefined && `bar ${bar}`,
    offset !== undefined && hex(offset),
  ];
  const content = (
    <>
      {sentence(inPageWords(message))}
      <small>{[severity, code, ...place].filter(Boolean).join(" · ")}</small>
    </>
  );
  return (
    <li class={severity}>
      {tick === undefined && offset === undefined ? (
        <div>{content}</div>
      ) : (
        <button type="button" onClick={() => goTo(finding)}>
          {content}
        </button>
      )}
    </li>
  );
}

export function CheckPanel() {
  if (!cued.value) return null;
  if (checked.value?.song !== cued.value) return <p class="hint panel">Checking…</p>;
  const { report, error } = checked.value;
  if (!report) return <p class="failure panel">{error}</p>;
  const fromOpening = warningsOf(cued.value.info)
    .filter((text) => !report.findings.some(({ message }) => text.includes(message)))
    .map((message): Finding => ({ severity: "warning", code: "", message }));
  const findings = [...report.findings, ...fromOpening];
  const peak = report.peak > 0 ? `${(20 * Math.log10(report.peak)).toFixed(1).replace("-", "−")} dBFS` : "Silent";
  const layers: [string, string][] = report.peakLayers > 0 ? [["Most layers held", String(report.peakLayers)]] : [];
  return (
    <div class="panel">
      <Budget size={report.size} budget={report.budget} target={report.target} />
      <Figures rows={[["Most voices at once", String(report.peakVoices)], ["Peak level", peak], ...layers]} />
      {report.estimated && <p class="hint">The voices and the peak rest on substitute instruments.</p>}
      <h2>Findings</h2>
      {findings.length === 0 && <p class="hint">Nothing would go wrong in the game.</p>}
      <ul class="findings" aria-label="Findings">
        {findings.map((finding, i) => (
          <FindingRow key={i} finding={finding} />
        ))}
      </ul>
    </div>
  );
}
