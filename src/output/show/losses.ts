import { resolve } from 'node:path'
import { countLines, type Compared, type Loss } from '../../judge/baseline/losses'
import { realPath, relativePath } from '../../platform/support/files'
import { figuresOf, sumFigures } from '../../record/model/figures'
import { readLostFile } from '../reports/read-lost-file'
import { sectionsOf } from '../wording/losses'
import type { RunData } from './find-run'

/** The run's comparison with its baseline, with the losses of some files. Their paths are from the current folder. */
export function lossesOf({ files, directory }: RunData, isShown: (path: string) => boolean): Compared | undefined {
  const found = readLostFile(directory, () => sumFigures(files.map(({ result }) => figuresOf(result.data))))
  if (!found) return undefined
  const { root, compared } = found
  const shownOf = (losses: Loss[]): Loss[] =>
    losses.flatMap(loss => {
      const path = realPath(resolve(root, loss.file))
      return isShown(path) ? { ...loss, file: relativePath(process.cwd(), path) } : []
    })
  const shown = { ...compared }
  for (const { key, losses } of sectionsOf(compared)) shown[key] = shownOf(losses)
  return { ...shown, lostLines: countLines(shown.lost) }
}
