import { relative } from 'node:path'
import { parse } from '@babel/parser'

export function* nodesIn(value) {
  if (typeof value !== 'object' || value === null) return
  if (value.type) yield value
  for (const part of Object.values(value)) yield* nodesIn(part)
}

/** The functions of a project that has just run with the json reporter: `{ file, line, body, isEntered }`. */
export function functionsOf(project) {
  return Object.values(project.json('coverage/coverage-final.json')).flatMap(({ path, fnMap, f }) => {
    const file = relative(project.root, path)
    const tree = parse(project.read(file), { sourceType: 'module', plugins: ['typescript'], attachComment: false })
    const bodies = [...nodesIn(tree.program)].filter(node => node.params && node.body).map(({ body }) => body)
    return Object.entries(fnMap).flatMap(
      ([
        id,
        {
          loc: { start },
        },
      ]) => {
        const body = bodies.find(({ loc }) => loc.start.line === start.line && loc.start.column === start.column)
        return body ? [{ file, line: start.line, body, isEntered: f[id] > 0 }] : []
      },
    )
  })
}

/** The source with a falsy expression that is evaluated whenever the function is entered. */
export function withEntry(source, { body: { type, start } }, expression) {
  if (type === 'BlockStatement') return `${source.slice(0, start + 1)}${expression};${source.slice(start + 1)}`
  return `${source.slice(0, start)}${expression} ? 0 : ${source.slice(start)}`
}

/** The source with the function's first string changed, if it has one. */
export function withOtherString(source, { body }) {
  const literal = [...nodesIn(body)].find(({ type }) => type === 'StringLiteral')
  return literal && `${source.slice(0, literal.start + 1)}~${source.slice(literal.start + 1)}`
}
