import { randomUUID } from 'node:crypto'
import type { BaseProvider } from '../platform/vitest/base-provider'
import { listTestFiles, selectedProjects, testFilter } from '../platform/vitest/partial-run'
import { testStates, type TestFileStates } from '../platform/vitest/test-results'
import { bareRun, type Run, type RunResults } from '../record/model/run'
import { countedWith } from './counted-with'
import type { Pipeline } from './pipeline'

interface TestsThatRan {
  /** As `testFileKey` gives them. */
  keys: ReadonlySet<string>
  /** The tests of the files that an incremental run reused. Vitest knows only those that ran. */
  reused?: TestFileStates[]
}

/** Adds to a run's results what Vitest and the options say of it. How its tests ended is known only later. */
export async function describeRun(
  provider: BaseProvider,
  pipeline: Pipeline,
  results: RunResults,
  { keys, reused = [] }: TestsThatRan,
): Promise<Run> {
  const { ctx, changedFiles } = provider
  const { root, shard, changed } = ctx.config
  const { baseline } = pipeline.settings
  const { ignoreClassMethods, v8Hints } = pipeline.compiler.options
  const { isRecorded } = pipeline
  return {
    ...bareRun(root),
    ...results,
    id: randomUUID(),
    rules: { ignoreClassMethods, v8Hints },
    countedWith: countedWith(provider, pipeline),
    testFiles: await listTestFiles(ctx, keys),
    testStates: isRecorded || baseline ? [...reused, ...testStates(ctx)] : [],
    filter: testFilter(ctx),
    projects: selectedProjects(ctx),
    isNarrowed: Boolean(changed || changedFiles),
    shard,
  }
}
