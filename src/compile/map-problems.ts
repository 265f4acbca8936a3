import type { SourceMap } from '../remap/source-map'
import type { Warning } from '../support/warnings'
import { partOf } from './variant'

export function sourceMapWarnings(
  name: string,
  { moduleId, map }: { moduleId: string; map: SourceMap },
  isUnmapped: boolean,
): Warning[] {
  const id = 'unusable-source-map'
  const part = partOf(moduleId)
  if (isUnmapped && part)
    return [{ id, message: `The ${part} of ${name} is not counted: its plugin gives no source map for it.` }]

  const ownText = map.sources.length === 1 && map.sources[0]!.path === moduleId ? map.sources[0]!.text : undefined
  if (!/^\/\/[#@] sourceMappingURL=\S+\s*$(?![^])/m.test(ownText ?? '')) return []
  return [
    {
      id,
      message:
        `${name} names a source map that is missing, broken or leads to no file on disk, so it is reported as it is. ` +
        'Rebuild it, or exclude it.',
    },
  ]
}
