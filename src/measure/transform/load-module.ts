import { readFile } from 'node:fs/promises'
import { detachSourceMap } from '../../compile/remap/attached-map'
import { withoutQuery } from '../../platform/support/files'
import { standInName, trueName } from '../../platform/vitest/odd-names'
import type { Loaded, VitePipeline } from '../../platform/vitest/vite-pipelines'

/** A module's code before it is transformed: what a plugin supplies, or else its file with the map that it names. */
export async function loadModule(pipeline: VitePipeline, id: string): Promise<Loaded & { isFromPlugin?: boolean }> {
  const file = trueName(withoutQuery(id))
  // A file with `#` or `?` in its path goes under a stand-in name, which no plugin could load.
  const supplied = id === standInName(file) && id !== file ? undefined : await pipeline.load(id)
  return supplied ? { ...supplied, isFromPlugin: true } : detachSourceMap(await readFile(file, 'utf8'), file)
}
