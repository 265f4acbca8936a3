import type { FileCoverageData } from 'istanbul-lib-coverage'
import { planWithIstanbul } from '../instrument/babel-engine'
import { emptyCounts, toFileCoverages } from '../model/istanbul-data'
import { layOut, mapItems } from '../remap/remap'
import { readHints } from '../syntax/hints'
import type { Node } from '../syntax/node'
import type { Original } from '../syntax/original'

/** A script's items at zero, as Istanbul finds them in the source that was written. It needs a tree of Babel's. */
export function shapeOfOriginal(path: string, original: Original & { root: Node }): FileCoverageData | undefined {
  const { text, root, lines } = original
  const items = planWithIstanbul(text, root, [])
  const mapped = mapItems(items, {
    toPosition: offset => lines.positionAt(offset),
    map: (start, end) => ({ source: 0, start, end }),
    sourceHints: [readHints(original)],
  })
  const layout = layOut(mapped, items, [path])
  return toFileCoverages(layout, emptyCounts(layout))[0]
}
