import { plain } from '../text.js';

/** Text that is already HTML. */
export class Markup {
  constructor(readonly text: string) {}
}

export type Content = Markup | string | number | undefined | false | readonly Content[];

const ENTITIES: Record<string, string> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  "'": '&#39;',
};

function render(content: Content): string {
  if (content instanceof Markup) return content.text;
  if (content === undefined || content === false) return '';
  if (typeof content === 'number') return String(Number(content.toFixed(1)));
  if (typeof content === 'string') return plain(content).replace(/[&<>"']/g, (letter) => ENTITIES[letter]);
  return content.map(render).join('');
}

/** A template that escapes all that is put into it. Numbers are taken as coordinates, and rounded. */
export function markup(strings: TemplateStringsArray, ...contents: Content[]): Markup {
  return new Markup(strings.reduce((text, next, index) => text + render(contents[index - 1]) + next));
}
