// Connects the `baseline` feature to the stages and options of a provider. It is loaded only when that option is on.
import { Baselines } from '../baseline/feature'
import { baselineFailures } from '../baseline/gate'
import type { EndedRun } from '../baseline/incomplete'
import type { BaselineResult } from '../baseline/losses'
import { lostJson } from '../baseline/lost-file'
import type { BaselineSettings } from '../baseline/options'
import { baselineText } from '../baseline/terminal'
import type { BaseProvider } from '../host/base-provider'
import { expandInput } from '../merge/find-inputs'
import { countedWith } from './counted-with'
import type { Pipeline } from './pipeline'

export interface JudgedBaseline extends BaselineResult {
  failures: string[]
  text: string
  json: string
}

export type EndBaseline = (run: EndedRun) => Promise<JudgedBaseline>

/** Looks at the working tree before the first run, and returns the function that ends each run. */
export async function beginBaseline(
  provider: BaseProvider,
  pipeline: Pipeline,
  settings: BaselineSettings,
): Promise<EndBaseline> {
  const { root, shard } = provider.ctx.config
  const { compiler } = pipeline
  const { patch, incremental, mergeWith } = pipeline.settings
  const dataPaths = [
    incremental?.dir ?? [],
    mergeWith.flatMap(pattern => [pattern, ...expandInput(pattern, root)]),
  ].flat()
  const parts = { ...pipeline, reading: { ...compiler.options, parse: compiler.parse }, base: patch?.base, dataPaths }
  const baselines = new Baselines(provider, parts, settings)
  await baselines.begin()

  return async run => {
    const ofTests = run.outcome.countedWith ?? countedWith(provider, pipeline)
    const result = await baselines.end(run, {
      ...ofTests,
      ...(mergeWith.length && { mergeWith: String(mergeWith.length) }),
    })
    return {
      ...result,
      // Shards share the config of the run that merges them, and only that run can be judged.
      failures: shard ? [] : baselineFailures(result.losses, settings),
      text: baselineText(result, root),
      json: lostJson(result.losses, root, provider.options.reportsDirectory),
    }
  }
}
