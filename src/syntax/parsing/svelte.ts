import { createRequire } from 'node:module'
import { childList, isNode, visit, type Comment, type Node, type Syntax } from './node'

interface Compiler {
  parse: (text: string, options: { modern: true }) => Node
}

/** Reads a component with the project's own Svelte compiler. Its tree is ESTree plus markup nodes. */
export function parseSvelte(path: string, text: string): Syntax {
  const ast = (createRequire(path)('svelte/compiler') as Compiler).parse(text, { modern: true })
  const root: Node = {
    type: 'Component',
    start: 0,
    end: text.length,
    parts: [ast.module, ast.instance].filter(isNode),
    fragment: ast.fragment,
  }
  const comments = new Map<number, Comment>()
  const keep = ({ start, end, value, data }: Node): void => {
    if (start !== undefined) comments.set(start, { start, end, value: (data ?? value) as string })
  }
  childList(ast, 'comments').forEach(keep)

  visit(root, node => {
    for (const key in node) {
      const value = node[key]
      if (key === 'leadingComments' || key === 'trailingComments') {
        childList(node, key).forEach(keep)
        node[key] = undefined
      } else if (isNode(value) && value.type === 'Fragment') {
        // A fragment has no position: its nodes take its place.
        const nodes = childList(value, 'nodes')
        nodes.filter(item => item.type === 'Comment').forEach(keep)
        node[key] = nodes.filter(
          item => item.type !== 'Comment' && (item.type !== 'Text' || (item.data as string).trim()),
        )
      }
    }
  })
  return { root, comments: [...comments.values()].sort((a, b) => a.start - b.start) }
}
