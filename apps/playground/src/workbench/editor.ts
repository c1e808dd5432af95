// The model's editor. It reads the text as it changes, and marks each error and warning at its line.
import { StreamLanguage, syntaxHighlighting } from "@codemirror/language";
import { linter, lintGutter, type Diagnostic } from "@codemirror/lint";
import { classHighlighter } from "@lezer/highlight";
import { QpError } from "@qp/core";
import { readProblem } from "@qp/formats";
import { basicSetup, EditorView } from "codemirror";

/** Longer texts are read only when they are solved, so that typing stays smooth. */
const LONGEST_LINTED = 1_000_000;
const LOADING = "load";

/** One rough colouring serves all three formats, since each starts its headings at the margin. */
const modelLanguage = StreamLanguage.define({
  token(stream) {
    if (stream.match(/\\.*/) || (stream.sol() && stream.match(/\*.*/))) return "comment";
    if (stream.match(/"[^"]*"|[^\s:<>=]+(?=:)/)) return "labelName";
    if (stream.sol() && stream.match(/[a-z][a-z. ]*$|NAME\b/i)) return "keyword";
    if (stream.match(/\d+\.?\d*(e[+-]?\d+)?/i)) return "number";
    if (!stream.match(/[\p{L}\w]+/u)) stream.next();
    return null;
  },
});

function diagnose({ state: { doc } }: EditorView): Diagnostic[] {
  const at = (severity: Diagnostic["severity"], message: string): Diagnostic => {
    const line = Number(/^Line (\d+)/.exec(message)?.[1] ?? 1);
    const { from, to } = doc.line(Math.min(line, doc.lines));
    return { from, to, severity, message };
  };
  try {
    if (doc.length > LONGEST_LINTED) return [];
    return readProblem(doc.toString()).warnings.map((warning) => at("warning", warning));
  } catch (error) {
    if (error instanceof QpError) return [at("error", error.message)];
    throw error;
  }
}

export class Editor {
  private readonly view: EditorView;

  /** `onEdit` hears of each change but those made by setting `text`. */
  constructor(parent: HTMLElement, onEdit: () => void) {
    const extensions = [
      basicSetup,
      modelLanguage,
      syntaxHighlighting(classHighlighter),
      linter(diagnose, { delay: 300 }),
      lintGutter(),
      EditorView.lineWrapping,
      EditorView.updateListener.of(({ docChanged, transactions }) => {
        if (docChanged && !transactions.some((change) => change.isUserEvent(LOADING))) onEdit();
      }),
      EditorView.contentAttributes.of({ "aria-label": "The model" }),
    ];
    this.view = new EditorView({ parent, extensions });
  }

  get text(): string {
    return this.view.state.doc.toString();
  }

  set text(insert: string) {
    const changes = { from: 0, to: this.view.state.doc.length, insert };
    this.view.dispatch({ changes, selection: { anchor: 0 }, userEvent: LOADING });
    this.view.scrollDOM.scrollTo(0, 0);
  }

  goToLine(line: number): void {
    const { doc } = this.view.state;
    const anchor = doc.line(Math.min(line, doc.lines)).from;
    this.view.dispatch({ selection: { anchor }, scrollIntoView: true });
  }
}
