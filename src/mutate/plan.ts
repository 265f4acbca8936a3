import { formatRange, toRanges } from '../output/wording/format'
import { relativePath } from '../platform/support/files'
import { listed } from '../platform/support/text'
import { childList } from '../syntax/parsing/node'
import { hasParser } from '../syntax/parsing/original'
import { findMutants } from './mutants/find-mutants'
import { mistypedComments } from './mutants/ignored'
import type { Mutant } from './mutants/mutant'
import { withSwitches } from './mutants/switches'
import type { ProjectFacts, SwitchedSource } from './protocol'
import type { Target } from './targets'

/** The mutants of a run, and what was left out of it. */
export interface MutationPlan {
  mutants: Mutant[]
  sources: SwitchedSource[]
  /** The targets that have mutants. */
  targets: Target[]
  /** Files are named from the root. */
  unparsed: { file: string; problem: string }[]
  remarks: string[]
}

export const emptyPlan = (): MutationPlan => ({ mutants: [], sources: [], targets: [], unparsed: [], remarks: [] })

export const joinPlans = (one: MutationPlan, other: MutationPlan): MutationPlan => ({
  mutants: [...one.mutants, ...other.mutants],
  sources: [...one.sources, ...other.sources],
  targets: [...one.targets, ...other.targets],
  unparsed: [...one.unparsed, ...other.unparsed],
  remarks: [...one.remarks, ...other.remarks],
})

export function planMutants(
  targets: Target[],
  { root, ignoreClassMethods }: Pick<ProjectFacts, 'root' | 'ignoreClassMethods'>,
  firstId = 0,
): MutationPlan {
  const plan = emptyPlan()
  const withMarkup: string[] = []
  const ignored: string[] = []
  const mistyped: string[] = []
  for (const target of targets.toSorted((a, b) => (a.path < b.path ? -1 : 1))) {
    const { path, original, lines } = target
    const name = relativePath(root, path)
    if (!original.root) {
      const problem = hasParser(path) ? original.problem!.split('\n')[0]! : 'its language is not supported'
      plan.unparsed.push({ file: name, problem })
      continue
    }
    const search = { file: path, original, lines, ignoreClassMethods, firstId: firstId + plan.mutants.length }
    const { mutants, ignoredLines } = findMutants(search)
    ignored.push(...toRanges(ignoredLines.sort((a, b) => a - b)).map(range => `${name}:${formatRange(range)}`))
    mistyped.push(...mistypedComments(original).map(line => `${name}:${line}`))
    if (touchesMarkup(target)) withMarkup.push(name)
    if (!mutants.length) continue
    plan.mutants = plan.mutants.concat(mutants)
    plan.targets.push(target)
    plan.sources.push({ path, text: original.text, switched: withSwitches(original.text, mutants) })
  }
  const unparsed = plan.unparsed.map(({ file, problem }) => `${file} (${problem})`)
  const remarks = [
    unparsed.length && `Not mutated, as it could not be parsed: ${listed(unparsed)}`,
    withMarkup.length && `Templates are not mutated, only scripts: ${listed(withMarkup)}`,
    ignored.length && `Left out by ignore hints or Stryker comments: ${listed(ignored)}`,
    mistyped.length && `Not read, as it is not like "Stryker disable next-line all: reason": ${listed(mistyped)}`,
  ]
  return { ...plan, remarks: remarks.filter(remark => typeof remark === 'string') }
}

function touchesMarkup({ original: { root, lines: table }, lines }: Target): boolean {
  const markup = [...childList(root!, 'parts'), ...childList(root!, 'fragment')].filter(
    ({ type }) => type !== 'Program' && type !== 'Script',
  )
  return markup.some(({ start, end }) => [...lines].some(at => table.lineAt(start) <= at && at <= table.lineAt(end)))
}
