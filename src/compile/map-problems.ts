import type { SourceMap } from '../remap/source-map'
import type { Warning } from '../support/warnings'
import { visit } from '../syntax/node'
import { originalAt } from '../syntax/original-file'
import type { Parser } from '../syntax/parser'
import { partOf } from './variant'

const COUNTED = /Statement$|Function|Method|Declarator|Opaque|Tag$|Block$|Conditional|Logical|AssignmentPattern/

/** Whether a file, as it was written, has anything that Istanbul would count. When unsure, it has. */
export function hasCountedCode(file: string, parse: Parser): boolean {
  const { root } = originalAt(file, parse)
  if (!root) return true
  let isFound = false
  visit(root, ({ type }) => void (isFound ||= COUNTED.test(type)))
  return isFound
}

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
