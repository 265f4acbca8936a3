// Orders the tests of a survivor, so that the first are those in which its author would add an assertion.
import { basename, dirname, relative, sep } from 'node:path'
import type { FileDiff } from '../platform/git/line-diff'
import { getOrCreate } from '../platform/support/collections'
import { child, childList, nodesIn, type Node } from '../syntax/parsing/node'
import { parseOriginal } from '../syntax/parsing/original'
import type { Parser } from '../syntax/parsing/parser'

const DEFINES_TEST = /^(\w*[tT]est|it)\b(?!\.(describe|suite|extend)\b)/
/** The parts of a title that `each` or a template fills in. */
const PLACEHOLDER = /%[\w#$]|\$\{[^}]*\}|\$[\w.]+/

const stemOf = (path: string): string => basename(path).split('.')[0]!

export const isNamesake = (testFile: string, source: string): boolean => stemOf(testFile) === stemOf(source)

/** Which tests the change has added or edited. */
export class TestEdits {
  private readonly titles = new Map<string, RegExp[]>()

  constructor(
    private readonly changedFiles: Set<string>,
    private readonly diffOf: (path: string) => FileDiff | undefined,
    private readonly parse: Parser,
  ) {}

  hasFile(path: string): boolean {
    return this.changedFiles.has(path)
  }

  hasTest(path: string, name: string): boolean {
    return (
      this.hasFile(path) &&
      getOrCreate(this.titles, path, () => this.editedTitles(path)).some(title => title.test(name))
    )
  }

  private editedTitles(path: string): RegExp[] {
    const { after = '', hunks = [] } = this.diffOf(path) ?? {}
    const { root, lines } = parseOriginal(path, after, this.parse)
    const textOf = ({ start, end }: Node): string => after.slice(start, end)
    return (root ? nodesIn(root) : []).flatMap(node => {
      const [title, body] = node.type === 'CallExpression' ? childList(node, 'arguments') : []
      if (!body || !DEFINES_TEST.test(textOf(child(node, 'callee'))) || !/^['"`]/.test(textOf(title!))) return []
      const [first, last] = [lines.lineAt(node.start), lines.lineAt(node.end - 1)]
      if (!hunks.some(({ added }) => added.start <= last && first < added.end)) return []
      const parts = String(title!.value ?? textOf(title!).slice(1, -1)).split(PLACEHOLDER)
      return new RegExp(`(^| > )${parts.map(part => part.replace(/\W/g, '\\$&')).join('.*')}$`, 's')
    })
  }
}

interface PassingTest {
  file: { path: string }
  /** Null for code outside any test. */
  name: string | null
  /** The mutant made a difference in it. */
  differs: boolean
}

export function nearestFirst<Test extends PassingTest>(tests: Test[], source: string, edits: TestEdits): Test[] {
  const rated = tests.map(test => {
    const {
      file: { path },
      name,
      differs,
    } = test
    const steps = relative(dirname(source), dirname(path)).split(sep).filter(Boolean).length
    const merits = [name !== null && edits.hasTest(path, name), isNamesake(path, source), edits.hasFile(path)]
    return { test, keys: [...merits.map(merit => -merit), steps, -differs, Number(name === null)] }
  })
  const compare = (a: number[], b: number[]): number => a.map((key, at) => key - b[at]!).find(Boolean) ?? 0
  return rated.sort((a, b) => compare(a.keys, b.keys)).map(({ test }) => test)
}
