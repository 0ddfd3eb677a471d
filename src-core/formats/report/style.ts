/** The look of a report, on the screen and on A4. */
export const STYLE = `
@page {
  size: A4;
  margin: 18mm 16mm;
  @bottom-right {
    content: counter(page) " / " counter(pages);
    font: 8pt sans-serif;
    color: #555;
  }
}
body {
  font:
    10pt/1.45 Inter,
    "Segoe UI",
    Helvetica,
    Arial,
    sans-serif;
  color: #1b1f24;
  background: #fff;
  max-width: 178mm;
  margin: 2em auto;
}
@media print {
  body {
    margin: 0;
  }
}
h1 {
  font-size: 19pt;
  margin: 0;
  overflow-wrap: anywhere;
}
h2 {
  font-size: 12.5pt;
  margin: 1.5em 0 0.5em;
  padding-bottom: 0.2em;
  border-bottom: 1px solid #c9ced6;
  break-after: avoid;
  overflow-wrap: anywhere;
}
p {
  margin: 0.5em 0;
  overflow-wrap: anywhere;
}
.subtitle {
  color: #555;
}
pre {
  white-space: pre-wrap;
  font-size: 0.85em;
  padding: 0.5em 0.8em;
  background: #f3f6fa;
}
.note {
  white-space: pre-wrap;
  border-left: 3px solid #0072b2;
  padding: 0.2em 0.8em;
  background: #f3f6fa;
}
table {
  border-collapse: collapse;
  margin: 0.6em 0 0.9em;
  font-size: 9pt;
  font-variant-numeric: tabular-nums;
  break-inside: avoid;
}
th,
td {
  padding: 0.18em 1.1em 0.18em 0.3em;
  text-align: left;
  vertical-align: top;
  border-bottom: 1px solid #e3e6eb;
  overflow-wrap: break-word;
  max-width: 90mm;
}
thead th {
  border-bottom: 1px solid #8a919c;
}
tbody th {
  font-weight: normal;
  color: #444;
}
.matrix {
  display: inline-table;
  margin-right: 1.6em;
  vertical-align: top;
}
.matrix td,
.matrix th + th {
  text-align: right;
  padding-right: 0.3em;
  padding-left: 0.9em;
}
.plots {
  display: grid;
  grid-template-columns: 1fr 1fr;
  align-items: start;
  gap: 0 4mm;
  break-inside: avoid;
  margin-bottom: 3mm;
}
.plots > svg {
  width: 100%;
}
.katex-display {
  margin: 0.6em 0;
}
`;
