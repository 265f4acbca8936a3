// Finds the lines to mutate: those that the user names, or those of the change.
import { existsSync, statSync } from 'node:fs'
import { resolve } from 'node:path'
import { glob } from 'tinyglobby'
import { changedLinesOf } from '../judge/patch/formatting'
import type { PatchOptions } from '../judge/patch/options'
import type { PatchBase } from '../platform/git/base'
import { Change } from '../platform/git/change'
import { Checkout } from '../platform/git/checkout'
import type { Remedies } from '../platform/git/git'
import { linesIn } from '../platform/git/line-diff'
import { getOrCreate } from '../platform/support/collections'
import { UserError } from '../platform/support/errors'
import { canonicalPathsIn, plainText, realPath, slash, tryRead } from '../platform/support/files'
import { listed, plural } from '../platform/support/text'
import { hasInSourceTests } from '../syntax/parsing/in-source-tests'
import { isCodeFile, parseOriginal, type Original } from '../syntax/parsing/original'
import type { Parser } from '../syntax/parsing/parser'
import type { ProjectFacts } from './protocol'
import { TestEdits } from './test-order'

const REMEDIES: Remedies = { baseOption: '--base', doWithout: 'name the files to mutate' }

export interface Place {
  file: string
  lines: [first: number, last: number]
}

export interface Target {
  path: string
  original: Original
  lines: Set<number>
  /** The user named this very file. */
  isNamed?: boolean
}

export interface CodeToMutate {
  files: Target[]
  base?: PatchBase
  edits: TestEdits
  remarks: string[]
}

export interface TargetSearch {
  facts: ProjectFacts
  parse: Parser
  /** Returns those of the files that coverage includes. */
  select: (files: string[]) => Promise<string[]>
}

export async function changedTargets(
  options: PatchOptions,
  { facts, parse, select }: TargetSearch,
): Promise<CodeToMutate> {
  const { root, sources: known, whyEmpty } = facts
  if (whyEmpty) throw new UserError(whyEmpty)
  const { git, base } = new Checkout(root, options.base, REMEDIES)
  const change = new Change(git, base.mergeBase, { root, known, isWanted: isCodeFile })
  const files = [...change.diffs(await select(change.files.filter(isCodeFile)))].flatMap(([path, diff]) => {
    const lines = new Set(changedLinesOf(path, diff, options, parse).lines)
    return lines.size ? { path, lines, original: parseOriginal(path, diff.after, parse) } : []
  })
  const remarks = change.submodulesWithoutBase.map(
    name => `Not mutated, as the submodule lacks the commit that the base has: ${name}`,
  )
  if (base.doubt) remarks.push(base.doubt)
  const edits = new TestEdits(new Set(change.files), path => change.diffs([path]).get(path), parse)
  return { files, base, edits, remarks }
}

export function assertPlacesExist(places: Place[]): void {
  const absent = places.filter(({ file }) => !existsSync(file)).map(({ file }) => file)
  if (absent.length) throw new UserError(`${listed(absent)} ${absent.length > 1 ? 'do' : 'does'} not exist.`)
}

/** A file that is named is mutated even if coverage leaves it out. A folder stands for the included files in it. */
export async function namedTargets(places: Place[], { facts, parse, select }: TargetSearch): Promise<CodeToMutate> {
  const canonicalPath = canonicalPathsIn(facts.root)
  const byPath = new Map<string, Target>()

  async function pathsOf(file: string): Promise<string[]> {
    const path = canonicalPath(slash(realPath(resolve(file))))
    if (statSync(path).isDirectory()) {
      const inside = await glob('**', { cwd: path, absolute: true, ignore: ['**/node_modules/**'] })
      const selected = await select(inside.filter(isCodeFile))
      if (!selected.length) throw new UserError(`${file} holds no source that coverage includes.`)
      return selected
    }
    if (!isCodeFile(path)) throw new UserError(`${file} is not JavaScript, TypeScript, Vue or Svelte.`)
    if (facts.testFiles.some(test => test.path === path) && !hasInSourceTests(tryRead(path)))
      throw new UserError(`${file} is a test file. Name the source that it tests.`)
    return [path]
  }
  function read(path: string): Target {
    const text = tryRead(path)
    if (text === undefined) throw new UserError(`${path} cannot be read. Check its permissions.`)
    return { path, lines: new Set(), original: parseOriginal(path, plainText(text), parse) }
  }

  for (const { file, lines } of places) {
    for (const path of await pathsOf(file)) {
      const target = getOrCreate(byPath, path, () => read(path))
      target.isNamed ||= !statSync(file).isDirectory()
      const count = target.original.text.replace(/\n$/, '').split('\n').length
      if (lines[0] > count)
        throw new UserError(`${file} has ${plural(count, 'line')}, so there is no line ${lines[0]}.`)
      for (const line of linesIn({ start: lines[0], end: Math.min(lines[1], count) + 1 })) target.lines.add(line)
    }
  }
  return { files: [...byPath.values()], edits: new TestEdits(new Set(), () => undefined, parse), remarks: [] }
}
