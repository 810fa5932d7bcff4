// The song's text in CodeMirror, tied to the bytes that it assembled to.
import { defaultKeymap, history, historyKeymap, toggleComment } from "@codemirror/commands";
import { HighlightStyle, StreamLanguage, syntaxHighlighting } from "@codemirror/language";
import { lintKeymap, setDiagnostics } from "@codemirror/lint";
import { search, searchKeymap } from "@codemirror/search";
import { type ChangeDesc, ChangeSet, EditorState, StateEffect, StateField, type Text } from "@codemirror/state";
import { Decoration, EditorView, highlightActiveLineGutter, keymap, lineNumbers } from "@codemirror/view";
import { tags } from "@lezer/highlight";
import type { Assembly, TextPlace } from "../core/types";
import { trackStyle } from "./format";

interface Range {
  from: number;
  to: number;
}

type TrackRange = Range & { track: number };

export interface Running {
  track: number;
  offset: number;
}

/** Enough for both languages: what a word means is the assembler's to say. */
const language = StreamLanguage.define({
  languageData: { commentTokens: { line: ";" } },
  startState: () => ({ inComment: false }),
  token(stream, state) {
    if (state.inComment || stream.match("/*")) {
      state.inComment = !stream.match(/^.*?\*\//);
      if (state.inComment) stream.skipToEnd();
      return "comment";
    }
    if (stream.eatSpace()) return null;
    if (stream.match(/^(;|\/\/).*/)) return "comment";
    if (stream.match(/^"(\\.|[^"\\])*"?/)) return "string";
    if (stream.match(/^\.[a-z_]\w*/i)) return "meta";
    if (stream.match(/^[a-z_][\w.]*:/i)) return "labelName";
    if (stream.match(/^([a-gr][+#-]*|\^|o|l)[\d.%]*(?![a-z_\d])/i)) return null;
    if (stream.match(/^[-+]?(0x[\da-f]+|\d+)/i)) return "number";
    if (stream.match(/^[a-z_]\w*/i)) return "keyword";
    stream.next();
    return null;
  },
});

const colours = HighlightStyle.define([
  { tag: tags.comment, color: "var(--faint)" },
  { tag: [tags.string, tags.number], color: "var(--code-number)" },
  { tag: tags.meta, color: "var(--accent)" },
  { tag: tags.labelName, color: "var(--text)", fontWeight: "700" },
  { tag: tags.keyword, color: "var(--code-word)" },
]);

const setRunning = StateEffect.define<TrackRange[]>();

const runningMarks = StateField.define({
  create: () => Decoration.none,
  update(marks, transaction) {
    const ranges = transaction.effects.find((effect): effect is StateEffect<TrackRange[]> =>
      effect.is(setRunning),
    )?.value;
    if (!ranges) return marks.map(transaction.changes);
    const mark = (track: number) => Decoration.mark({ class: "running", attributes: { style: trackStyle(track) } });
    return Decoration.set(
      ranges.map(({ from, to, track }) => mark(track).range(from, to)),
      true,
    );
  },
  provide: (field) => EditorView.decorations.from(field),
});

/** The library counts code points, and CodeMirror UTF-16 units. */
function rangeOf(text: Text, { line, column, length }: TextPlace): Range {
  const row = text.line(Math.min(Math.max(line, 1), text.lines));
  const points = /[\ud800-\udbff]/.test(row.text) ? [...row.text] : undefined;
  const at = (count: number) => Math.min(row.from + (points ? points.slice(0, count).join("").length : count), row.to);
  return { from: at(column - 1), to: at(column - 1 + length) };
}

export class Editor {
  private readonly view: EditorView;
  /** The last text that assembled, and what has been typed since. */
  private assembled: { text: Text; spans: Assembly["spans"]; since: ChangeDesc } | undefined;
  private shown = "";

  constructor(
    parent: HTMLElement,
    private readonly actions: { onChange(text: string): void; togglePlay(): void },
  ) {
    this.view = new EditorView({ parent });
  }

  /** Without text it is empty and cannot be typed in. */
  open(text: string | undefined): void {
    this.assembled = undefined;
    const play = () => {
      this.actions.togglePlay();
      return true;
    };
    const leave = () => {
      this.view.contentDOM.blur();
      return true;
    };
    const extensions = [
      lineNumbers(),
      highlightActiveLineGutter(),
      history(),
      search({ top: true }),
      language,
      syntaxHighlighting(colours),
      runningMarks,
      keymap.of([
        { key: "Mod-Enter", run: play },
        { key: "Mod-/", run: toggleComment },
      ]),
      keymap.of([...defaultKeymap, ...historyKeymap, ...searchKeymap, ...lintKeymap, { key: "Escape", run: leave }]),
      EditorView.lineWrapping,
      EditorView.editable.of(text !== undefined),
      EditorView.contentAttributes.of({ "aria-label": "The song's text" }),
      EditorView.updateListener.of(({ docChanged, changes, state }) => {
        if (!docChanged) return;
        if (this.assembled) this.assembled.since = this.assembled.since.composeDesc(changes);
        this.actions.onChange(state.doc.toString());
      }),
    ];
    this.view.setState(EditorState.create({ doc: text, extensions }));
    this.view.dispatch({ effects: EditorView.scrollIntoView(0) });
  }

  /** Ignored if more has been typed since. */
  annotate({ text, ok, problems, spans }: Assembly & { text: string }): void {
    const { state } = this.view;
    if (!state.toText(text).eq(state.doc)) return;
    if (ok) this.assembled = { text: state.doc, spans, since: ChangeSet.empty(state.doc.length) };
    const diagnostics = problems.map(({ place, severity, message }) => ({
      ...rangeOf(state.doc, place),
      severity,
      message,
    }));
    this.view.dispatch(setDiagnostics(state, diagnostics));
  }

  highlight(running: Running[], followed: number | undefined): void {
    const ranges = running.flatMap(({ track, offset }) => {
      const range = this.rangeAt(offset);
      return range && range.from < range.to ? [{ ...range, track }] : [];
    });
    const signature = JSON.stringify([ranges, followed]);
    if (signature === this.shown) return;
    this.shown = signature;
    // A channel's layers come after it, and hold its notes.
    const [channel, layer] = ranges.filter(({ track }) => track === followed);
    const target = layer ?? channel;
    if (target && !this.view.hasFocus) this.scrollTo(target.from);
    this.view.dispatch({ effects: setRunning.of(ranges) });
  }

  revealOffset(offset: number): void {
    const range = this.rangeAt(offset);
    if (range) this.reveal(range);
  }

  revealPlace(place: TextPlace): void {
    this.reveal(rangeOf(this.view.state.doc, place));
  }

  /** Moves the editor alone. CodeMirror's own scrolling would drag a phone's whole page along. */
  private scrollTo(position: number): void {
    const { top, bottom } = this.view.lineBlockAt(position);
    const { scrollTop, clientHeight } = this.view.scrollDOM;
    if (top < scrollTop || bottom > scrollTop + 0.8 * clientHeight)
      this.view.scrollDOM.scrollTop = top - 0.2 * clientHeight;
  }

  private reveal({ from, to }: Range): void {
    this.view.dispatch({
      selection: { anchor: from, head: to },
      effects: EditorView.scrollIntoView(from, { y: "center" }),
    });
    this.view.focus();
  }

  private rangeAt(offset: number): Range | undefined {
    if (!this.assembled) return undefined;
    const { text, spans, since } = this.assembled;
    let [low, high] = [0, spans.length];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if ((spans[middle]?.offset ?? 0) <= offset) low = middle;
      else high = middle;
    }
    const span = spans[low];
    if (!span) return undefined;
    const { from, to } = rangeOf(text, span.place);
    return { from: since.mapPos(from, 1), to: since.mapPos(to, -1) };
  }
}
