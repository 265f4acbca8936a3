import { createRequire } from 'node:module'
import { visit, type Comment, type Node, type Span, type Syntax } from './node'
import type { Language, Parser } from './parser'

interface Located {
  loc: { start: { offset: number }; end: { offset: number } }
}
interface Text extends Located {
  content: string
}
interface Block extends Text {
  lang?: string
  ast?: { children: Markup[] }
}
interface Attribute extends Located {
  name: string
  exp?: Text
  forParseResult?: { source: Text; value?: Text }
}
type Markup = Located &
  (
    | { type: 1; props: Attribute[]; children: Markup[] }
    | { type: 2 }
    | { type: 3; content: string }
    | { type: 5; content: Text }
  )
interface Compiler {
  parse: (text: string, options: object) => { descriptor: Record<'script' | 'scriptSetup' | 'template', Block | null> }
}

const ELEMENT = 1
const COMMENT = 3
const INTERPOLATION = 5

const spanOf = ({ loc }: Located): Span => ({ start: loc.start.offset, end: loc.end.offset })

/**
 * Reads a single-file component with the project's own Vue compiler, into one tree. Besides script nodes it has
 * `MarkupElement`, `MarkupAttribute` (with Vue's `directive` name) and, for what cannot be read, `Opaque`.
 */
export function parseVue(path: string, text: string, parse: Parser): Syntax {
  const compiler = createRequire(path)('vue/compiler-sfc') as Compiler
  const { script, scriptSetup, template } = compiler.parse(text, {
    sourceMap: false,
    templateParseOptions: { comments: true },
  }).descriptor
  const comments: Comment[] = []

  function embedded(source: Text, language: Language, before = '', after = ''): Node {
    const syntax = parse(`${before}${source.content}${after}`, language)
    const spans = new Set<Span>(syntax.comments)
    visit(syntax.root, node => void spans.add(node))
    for (const span of spans) {
      span.start += source.loc.start.offset - before.length
      span.end += source.loc.start.offset - before.length
    }
    comments.push(...syntax.comments)
    return syntax.root
  }

  /** A template holds expressions, statement lists (handlers) and parameter lists (slots and loops). */
  function expression(source: Text | undefined): Node[] {
    if (!source) return []
    for (const [before, after] of [
      ['(', '\n)'],
      ['', ''],
      ['(', ')=>0'],
    ]) {
      try {
        const body = embedded(source, 'ts', before, after).body as Node[]
        if (!before) return body
        const value = body[0]!.expression as Node
        return after === ')=>0' ? (value.params as Node[]) : [value]
      } catch {
        // Try the next form.
      }
    }
    return [{ type: 'Opaque', ...spanOf(source) }]
  }

  function attribute(prop: Attribute): Node {
    const loop = prop.forParseResult
    const values = loop ? [...expression(loop.value), ...expression(loop.source)] : expression(prop.exp)
    return { type: 'MarkupAttribute', ...spanOf(prop), directive: 'exp' in prop ? prop.name : undefined, values }
  }

  function markup(node: Markup): Node[] {
    if (node.type === COMMENT) comments.push({ ...spanOf(node), value: node.content })
    if (node.type === INTERPOLATION)
      return [{ type: 'MarkupElement', ...spanOf(node), children: expression(node.content) }]
    if (node.type !== ELEMENT) return []
    return [
      {
        type: 'MarkupElement',
        ...spanOf(node),
        attributes: node.props.map(attribute),
        children: node.children.flatMap(markup),
      },
    ]
  }

  const parts = [script, scriptSetup].flatMap(block => {
    if (!block) return []
    const program = embedded(block, block.lang === 'ts' || block.lang === 'tsx' ? block.lang : 'js')
    return [{ ...program, ...spanOf(block) }]
  }) as Node[]
  if (template) {
    const isHtml = template.ast && (template.lang ?? 'html') === 'html'
    parts.push({
      type: isHtml ? 'MarkupElement' : 'Opaque',
      ...spanOf(template),
      children: isHtml ? template.ast!.children.flatMap(markup) : [],
    })
  }
  for (const match of text.matchAll(/^<!--([^]*?)-->/gm)) {
    const start = match.index
    if (!parts.some(part => part.start <= start && start < part.end))
      comments.push({ start, end: start + match[0].length, value: match[1]! })
  }
  return {
    root: { type: 'Component', start: 0, end: text.length, parts },
    comments: comments.sort((a, b) => a.start - b.start),
  }
}
