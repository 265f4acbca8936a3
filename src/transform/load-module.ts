import { readFile } from 'node:fs/promises'
import { standInName, trueName } from '../host/odd-names'
import type { Loaded, VitePipeline } from '../host/vite-pipelines'
import { detachSourceMap } from '../remap/attached-map'
import { withoutQuery } from '../support/files'

/** A module's code before it is transformed: what a plugin supplies, or else its file with the map that it names. */
export async function loadModule(pipeline: VitePipeline, id: string): Promise<Loaded & { isFromPlugin?: boolean }> {
  const file = trueName(withoutQuery(id))
  // No plugin could find a file under the name that stands in for it.
  const supplied = id === standInName(file) && id !== file ? undefined : await pipeline.load(id)
  return supplied ? { ...supplied, isFromPlugin: true } : detachSourceMap(await readFile(file, 'utf8'), file)
}
