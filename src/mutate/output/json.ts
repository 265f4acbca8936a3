// The two forms for programs: that of `--json`, and `mutation.json`, which follows mutation-testing-report-schema.
import { extname } from 'node:path'
import { name, version } from '../../../package.json'
import { groupBy, mapValues } from '../../platform/support/collections'
import { relativePath } from '../../platform/support/files'
import { describeTestInFile, TestCatalog } from '../../record/model/test-catalog'
import { scriptLanguageOf } from '../../syntax/parsing/original'
import { columnOf, lineOf } from '../../syntax/parsing/position'
import type { MutationRun } from '../feature'
import type { Mutant } from '../mutants/mutant'
import type { MutantOutcome, Status } from '../outcomes'
import { diffOf } from './diff'
import { countsOf, originalOf } from './summary'

const SCHEMA_STATUS: Record<Status, string> = {
  'survived': 'Survived',
  'killed': 'Killed',
  'not-run': 'NoCoverage',
  'out-of-reach': 'Ignored',
  'undecided': 'Pending',
  'not-tried': 'Pending',
}
/** The schema requires these. They only colour the score in viewers, and are their usual values. */
const SCORE_THRESHOLDS = { high: 80, low: 60 }

/** Lines and columns count from 1, and `end` is the place after the last character. */
function locationOf(run: MutationRun, mutant: Mutant): object {
  const placeOf = (offset: number): object => {
    const at = originalOf(run, mutant).lines.positionAt(offset)
    return { line: lineOf(at), column: columnOf(at) + 1 }
  }
  return { start: placeOf(mutant.start), end: placeOf(mutant.end) }
}

export function commandJson(run: MutationRun, maxSurvivors: number | undefined, failures: string[]): string {
  const { remarks } = run
  const mutants = run.outcomes.map(({ mutant, status, reason, tests, killedBy }) => ({
    file: relativePath(run.facts.root, mutant.file),
    line: mutant.line,
    status,
    reason,
    kind: mutant.kind,
    description: mutant.description,
    location: locationOf(run, mutant),
    replacement: mutant.replacement,
    diff: diffOf(originalOf(run, mutant), mutant),
    tests: status === 'survived' ? tests : undefined,
    killedBy,
  }))
  const { name: base, mergeBase } = run.base ?? {}
  const content = { version: 1, base, mergeBase, counts: countsOf(run), maxSurvivors, failures, remarks, mutants }
  return JSON.stringify(content, null, 2)
}

export function mutationJson(run: MutationRun): string {
  const { root } = run.facts
  const catalog = new TestCatalog()
  const toMutant = ({ mutant, status, reason, tests, killedBy, isTimeout }: MutantOutcome): object => ({
    id: String(mutant.id),
    mutatorName: mutant.kind,
    description: mutant.description,
    location: locationOf(run, mutant),
    replacement: mutant.replacement,
    status: isTimeout ? 'Timeout' : SCHEMA_STATUS[status],
    statusReason: status === 'not-tried' ? 'the run was stopped' : reason,
    coveredBy: tests.map(test => String(catalog.numberOf(test))),
    killedBy: killedBy && [String(catalog.numberOf(killedBy))],
  })
  const byFile = Object.fromEntries(groupBy(run.outcomes, ({ mutant }) => relativePath(root, mutant.file)))
  const files = mapValues(byFile, (outcomes, file) => ({
    language: { js: 'javascript', ts: 'typescript', tsx: 'typescript', none: extname(file).slice(1) }[
      scriptLanguageOf(file) ?? 'none'
    ],
    source: originalOf(run, outcomes[0]!.mutant).text,
    mutants: outcomes.map(toMutant),
  }))
  const tests = catalog.tests.map((test, id) => ({ ...test, id: String(id) }))
  const testFiles = mapValues(Object.fromEntries(groupBy(tests, ({ file }) => file)), own => ({
    tests: own.map(test => ({
      id: test.id,
      name: (test.project ? `[${test.project}] ` : '') + describeTestInFile(test),
    })),
  }))
  const report = { schemaVersion: '2', thresholds: SCORE_THRESHOLDS, projectRoot: root, framework: { name, version } }
  return `${JSON.stringify({ ...report, files, testFiles })}\n`
}
