// Connects the `baseline` feature to the stages and options of a provider. It is loaded only when that option is on.
import { Baselines } from '../judge/baseline/feature'
import type { BaselineSettings } from '../judge/baseline/options'
import { expandInput } from '../measure/merge/find-inputs'
import type { BaseProvider } from '../platform/vitest/base-provider'
import type { EndBaseline } from './gather'
import type { Pipeline } from './pipeline'

/**
 * Looks at the working tree before the first run, and returns the function that ends each run. `inputs` are further
 * files or folders that do not make the tree unclean.
 */
export async function beginBaseline(
  provider: BaseProvider,
  pipeline: Pipeline,
  settings: BaselineSettings,
  inputs: string[],
): Promise<EndBaseline> {
  const { root } = provider.ctx.config
  const { incremental, mergeWith } = pipeline.settings
  const dataPaths = [
    inputs,
    incremental?.dir ?? [],
    mergeWith.flatMap(pattern => [pattern, ...expandInput(pattern, root)]),
  ].flat()
  const parts = { ...pipeline, parse: pipeline.compiler.parse, dataPaths }
  const baselines = new Baselines(provider, parts, settings)
  await baselines.begin()
  return (run, checkout) => baselines.end(run, checkout)
}
