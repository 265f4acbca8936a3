import type { Span } from './node'

// The brackets keep these tags from ending the explorer's own script element.
const SCRIPT =
  /<!--[^]*?-->|^(```|~~~)[^]*?^\1|`[^`\n]*`|(<[s]cript\b(?:"[^"]*"|'[^']*'|[^'">])*(?<!\/)>)([^]*?)<\/[s]cript\s*>/gim
const DATA_TYPE = /\stype=["']?(?!module|(text|application)\/(java|ecma|type)script)\w/i

/** The contents of the `<script>` elements in markup that hold code. Examples in Markdown and comments do not count. */
export function embeddedScripts(text: string): Span[] {
  return Array.from(text.matchAll(SCRIPT)).flatMap(({ index, 2: tag, 3: content }) => {
    if (!tag || DATA_TYPE.test(tag) || !content!.trim()) return []
    return [{ start: index + tag.length, end: index + tag.length + content!.length }]
  })
}
