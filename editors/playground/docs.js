// Turns the manual into pages for the site, so that the tutorial and its links work there.

import fs from "node:fs";
import path from "node:path";

import { Marked } from "marked";

const escaped = (text) => text.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);

function page(text, folder, docs) {
  const renderer = {
    heading({ tokens, depth, text }) {
      const id = text.toLowerCase().replace(/[^\w -]/g, "").replaceAll(" ", "-");
      return `<h${depth} id="${id}">${this.parser.parseInline(tokens)}</h${depth}>\n`;
    },
    // The site has only the manual, so a link to another file of the project becomes its text.
    link({ href, tokens }) {
      const words = this.parser.parseInline(tokens);
      const isShipped = !path.relative(docs, path.resolve(folder, href)).startsWith("..");
      return isShipped ? `<a href="${escaped(href.replace(/\.md\b/, ".html"))}">${words}</a>` : words;
    },
  };
  const site = path.relative(folder, path.dirname(docs)).replaceAll(path.sep, "/");
  return `<!DOCTYPE html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escaped(text.match(/^# (.*)/)[1])}</title><link rel="icon" href="data:,"><link rel="stylesheet" href="${site}/style.css">
<body class="manual"><p><a href="${site}/">GP 2 playground</a></p>
${new Marked({ renderer }).parse(text)}`;
}

export function writeDocs(docs, target) {
  fs.cpSync(docs, target, { recursive: true, filter: (file) => !file.endsWith(".md") });
  for (const name of fs.readdirSync(docs, { recursive: true }).filter((file) => file.endsWith(".md"))) {
    const source = path.join(docs, name);
    fs.writeFileSync(path.join(target, name.replace(/md$/, "html")), page(fs.readFileSync(source, "utf8"), path.dirname(source), docs));
  }
}
