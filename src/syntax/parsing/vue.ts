import { createRequire } from 'node:module'
import { child, childList, spanOfAll, visit, type Comment, type Node, type Span, type Syntax } from './node'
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
  rawName?: string
  value?: Text
  exp?: Text
  forParseResult?: { source: Text; value?: Text }
}
interface Element extends Located {
  type: 1
  tag: string
  tagType: number
  props: Attribute[]
  children: Markup[]
}
type Markup = Element | (Text & { type: 2 }) | (Text & { type: 3 }) | (Located & { type: 5; content: Text })
interface Compiler {
  parse: (text: string, options: object) => { descriptor: Record<'script' | 'scriptSetup' | 'template', Block | null> }
}

const ELEMENT = 1
const TEXT = 2
const COMMENT = 3
const INTERPOLATION = 5
const COMPONENT_TAG = 1
const SLOT_TAG = 2
/** These built-in components always render their children, and Vue may make no slot function for them. */
const RENDERS_AT_ONCE = /^(teleport|keep-?alive|transition(-?group)?)$/i

/** Says how to wrap a piece of a template so that it parses as a program, and how to find the piece in that program. */
interface Form {
  before: string
  after: string
  nodesOf: (program: Node[]) => Node[]
}

const VALUE: Form = { before: '(', after: '\n)', nodesOf: ([statement]) => [child(statement!, 'expression')] }
const STATEMENTS: Form = { before: '', after: '', nodesOf: statements => statements }
const PARAMETERS: Form = {
  before: '(',
  after: ')=>0',
  nodesOf: program => childList(VALUE.nodesOf(program)[0]!, 'params'),
}

const spanOf = ({ loc }: Located): Span => ({ start: loc.start.offset, end: loc.end.offset })

/**
 * Reads a single-file component with the project's own Vue compiler, into one tree. Besides script nodes it has
 * `MarkupElement`, `MarkupAttribute` (with Vue's `directive` name) and, for what cannot be read, `Opaque`.
 * An element has the spans of its plain `texts`, and as `slotContent` the span that another component may render.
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

  /** Reads what a template holds by the first of `forms` that fits. */
  function expression(source: Text | undefined, forms: Form[]): Node[] {
    if (!source) return []
    for (const { before, after, nodesOf } of forms) {
      try {
        return nodesOf(childList(embedded(source, 'ts', before, after), 'body'))
      } catch {
        // Try the next form.
      }
    }
    return [{ type: 'Opaque', ...spanOf(source) }]
  }

  function attribute(prop: Attribute): Node {
    const loop = prop.forParseResult
    const values = loop
      ? [...expression(loop.value, [PARAMETERS]), ...expression(loop.source, [VALUE])]
      : expression(prop.exp, prop.name === 'slot' ? [PARAMETERS] : [VALUE, STATEMENTS])
    const written = { name: prop.rawName ?? prop.name, text: prop.value?.content }
    return {
      type: 'MarkupAttribute',
      ...spanOf(prop),
      ...written,
      directive: 'exp' in prop ? prop.name : undefined,
      values,
    }
  }

  function markup(node: Markup): Node[] {
    if (node.type === COMMENT) comments.push({ ...spanOf(node), value: node.content })
    if (node.type === INTERPOLATION)
      return [{ type: 'MarkupElement', ...spanOf(node), children: expression(node.content, [VALUE]) }]
    if (node.type !== ELEMENT) return []
    return [
      {
        type: 'MarkupElement',
        ...spanOf(node),
        tag: node.tag,
        attributes: node.props.map(attribute),
        texts: textsIn(node.children),
        slotContent: slotContentOf(node),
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
      texts: isHtml ? textsIn(template.ast!.children) : [],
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

const isText = (node: Markup): boolean => node.type === TEXT && node.content.trim() !== ''
const textsIn = (children: Markup[]): Span[] => children.filter(isText).map(spanOf)

function isSlotTemplate(node: Markup): boolean {
  return (
    node.type === ELEMENT && node.tag === 'template' && node.props.some(prop => 'exp' in prop && prop.name === 'slot')
  )
}

function slotContentOf(element: Element): Span | undefined {
  const isComponent = element.tagType === COMPONENT_TAG && !RENDERS_AT_ONCE.test(element.tag)
  if (!isComponent && element.tagType !== SLOT_TAG && !isSlotTemplate(element)) return undefined
  const isContent = (node: Markup): boolean =>
    node.type === INTERPOLATION || isText(node) || (node.type === ELEMENT && !isSlotTemplate(node))
  return spanOfAll(element.children.filter(isContent).map(spanOf))
}
