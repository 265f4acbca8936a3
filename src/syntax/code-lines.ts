import { childList, visit, type Node, type Span } from './node'
import type { Original } from './original'

const TYPE_NODES = new Set([
  'TSTypeAnnotation',
  'TSTypeAliasDeclaration',
  'TSInterfaceDeclaration',
  'TSTypeParameterDeclaration',
  'TSTypeParameterInstantiation',
  'TSDeclareFunction',
  'TSDeclareMethod',
  'TSIndexSignature',
  'TSClassImplements',
  'TSExpressionWithTypeArguments',
  'TSAbstractMethodDefinition',
  'TSAbstractPropertyDefinition',
])
const TYPE_ASSERTION = /^TS(As|Satisfies)Expression$/

/** For each line that holds code which survives compiling, the offset where that code starts. */
export function codeLines({ text, lines, comments, root }: Original): Map<number, number> {
  const isBlank = new Uint8Array(text.length)
  const blank = ({ start, end }: Span): void => void isBlank.fill(1, start, end)
  comments.forEach(blank)
  if (root) {
    visit(root, node => {
      if (TYPE_ASSERTION.test(node.type)) blank({ start: (node.expression as Node).end, end: node.end })
      if (node.type === 'JSXExpressionContainer' && (node.expression as Node).type === 'JSXEmptyExpression') blank(node)
      if (!isTypeOnly(node)) return true
      blank(node)
      return false
    })
  }

  const starts = new Map<number, number>()
  for (let line = 1; line <= lines.count; line++) {
    const from = lines.offsetAt(line, 0)
    const to = line < lines.count ? lines.offsetAt(line + 1, 0) : text.length
    const hasErased = isBlank.subarray(from, to).includes(1)
    for (let offset = from; offset < to; offset++) {
      // What is left of `  }>;` or `  | Other,` once the type is gone is not code.
      if (isBlank[offset] || /\s/.test(text[offset]!) || (hasErased && /[;,]/.test(text[offset]!))) continue
      starts.set(line, offset)
      break
    }
  }
  return starts
}

function isTypeOnly(node: Node): boolean {
  if (TYPE_NODES.has(node.type) || node.declare === true || node.importKind === 'type' || node.exportKind === 'type')
    return true
  // An overload's signature, in ESTree.
  if (node.type === 'MethodDefinition') return (node.value as Node).type === 'TSEmptyBodyFunctionExpression'
  return (
    /^(PropertyDefinition|ClassProperty)$/.test(node.type) &&
    !node.value &&
    !!node.typeAnnotation &&
    !childList(node, 'decorators').length
  )
}
