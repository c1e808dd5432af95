/** The report's style sheet: light and dark, from a phone's width to paper. */
export const STYLE = `
:root { color-scheme: light dark; --page: #fff; --panel: #f5f6f8; --ink: #1b1f27; --faint: #5b6472;
  --rule: #dde1e7; --good: #14733a; --partial: #925b00; --bad: #b3261e;
  --first: #1f63c6; --second: #c4560a; --third: #7a4bb5 }
@media (prefers-color-scheme: dark) { :root { --page: #14171c; --panel: #1d2128; --ink: #e6e9ee;
  --faint: #9aa4b2; --rule: #323843; --good: #5cc985; --partial: #e5b04c; --bad: #f2877f;
  --first: #6ea8fe; --second: #f59e5b; --third: #bb9af0 } }
* { box-sizing: border-box }
body { margin: 0 auto; padding: 2rem 1.25rem 4rem; max-width: 66rem; background: var(--page);
  color: var(--ink); font: 15px/1.5 system-ui, sans-serif; font-variant-numeric: tabular-nums }
h1 { margin: 0; font-size: 1.7rem; line-height: 1.2; overflow-wrap: anywhere }
h2 { margin: 2.25rem 0 .75rem; font-size: 1.1rem }
p { margin: .4rem 0 }
p, li, dd { overflow-wrap: anywhere }
.good { --tone: var(--good) } .partial { --tone: var(--partial) } .bad { --tone: var(--bad) }
.outcome { margin-top: 1.25rem; padding: .8rem 1.1rem; background: var(--panel);
  border-left: 4px solid var(--tone) }
.outcome h2 { margin: 0; color: var(--tone); font-size: 1.3rem }
.note, dt, th { color: var(--faint); font-weight: 400 }
.pair { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(26rem, 100%), 1fr));
  gap: 0 2.5rem }
dl { display: grid; grid-template-columns: max-content 1fr; gap: .3rem 1.25rem; margin: 0 }
dd { margin: 0 }
.scroll { max-height: 32rem; overflow: auto }
table { width: 100%; border-collapse: collapse; font-size: .93rem }
th, td { padding: .25rem .6rem; text-align: right; white-space: nowrap }
th { position: sticky; top: 0; background: var(--panel) }
td { border-bottom: 1px solid var(--rule) }
.words { text-align: left }
figure { margin: 0 0 1rem }
figcaption { margin-bottom: .5rem; font-weight: 600 }
figcaption span { margin-left: .6rem; font-weight: 400; white-space: nowrap }
.curve-0 { --line: var(--first) } .curve-1 { --line: var(--second) } .curve-2 { --line: var(--third) }
.key::before { content: ""; display: inline-block; width: 1.1rem; margin-right: .35rem;
  vertical-align: middle; border-top: 2px solid var(--line) }
.key.curve-1::before { border-top-style: dashed } .key.curve-2::before { border-top-style: dotted }
.plot { width: 100% } .plot text { fill: var(--faint); font-size: 12px } .grid { stroke: var(--rule) }
.curve path { fill: none; stroke: var(--line); stroke-width: 2; stroke-linejoin: round }
.curve-1 path { stroke-dasharray: 6 3 } .curve-2 path { stroke-dasharray: 2 3 }
.curve circle { fill: var(--line) }
.pattern { max-width: 100%; background: var(--panel); outline: 1px solid var(--rule) }
.pattern path { stroke: var(--first); shape-rendering: crispEdges }
@media print { .scroll { max-height: none; overflow: visible } figure { break-inside: avoid } }
`;
