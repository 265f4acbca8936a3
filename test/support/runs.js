// Runs as plain data, for the tests that need no Vitest.
import { bareRun } from '../../src/record/model/run.ts'

export const ROOT = '/project'

const at = line => ({ start: { line, column: 0 }, end: { line, column: Infinity } })
const byId = list => ({ ...list })

/** Istanbul data with these hits. Two statements share each line, and all arms are of one branch. */
export function dataOf(path, { s = [], f = [], b = [] }) {
  const branch = { loc: at(1), type: 'switch', locations: b.map((_, arm) => at(arm + 1)) }
  return {
    path,
    statementMap: byId(s.map((_, id) => ({ ...at((id >> 1) + 1), start: { line: (id >> 1) + 1, column: id % 2 } }))),
    fnMap: byId(f.map((_, id) => ({ name: `f${id}`, decl: at(id + 1), loc: at(id + 1) }))),
    branchMap: byId(b.length ? [branch] : []),
    s: byId(s),
    f: byId(f),
    b: byId(b.length ? [b] : []),
  }
}

/** `files` has the hits of each file, by its path from the root. */
export function runOf(files, facts = {}, root = ROOT) {
  const results = Object.entries(files).map(([name, hits]) => [
    `${root}/${name}`,
    { data: dataOf(`${root}/${name}`, hits) },
  ])
  return { ...bareRun(root, new Map(results)), ...facts }
}
