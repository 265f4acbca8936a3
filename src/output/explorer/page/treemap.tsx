import { hierarchy, treemap, type HierarchyRectangularNode } from 'd3-hierarchy'
import { useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks'
import { missedOf } from '../../../record/model/ratio'
import { formatRatio } from '../../wording/format'
import type { FolderNode } from './folder-tree'
import { levelOf, percentText } from './parts'
import { fileLink, folderLink } from './route'

type Tile = HierarchyRectangularNode<FolderNode>

const HEADING_HEIGHT = 20

const hasRoom = ({ x0, x1, y0, y1 }: Tile, width: number, height: number): boolean =>
  x1 - x0 >= width && y1 - y0 >= height
const hasHeading = (tile: Tile): boolean => tile.depth > 0 && hasRoom(tile, 70, 3 * HEADING_HEIGHT)

function tilesOf(root: FolderNode, width: number, height: number): Tile[] {
  const sized = hierarchy(root)
    .sum(({ file }) => (file ? Math.max(file.lines.total, 1) : 0))
    .sort((a, b) => b.value! - a.value!)
  const layOut = treemap<FolderNode>()
    .size([width, height])
    .round(true)
    .paddingInner(tile => (tile.height > 1 ? 3 : 1))
    .paddingTop(tile => (hasHeading(tile) ? HEADING_HEIGHT : 0))
  return layOut(sized)
    .descendants()
    .filter(tile => (tile.data.file ? hasRoom(tile, 1, 1) : hasHeading(tile)))
}

/** Draws the files as tiles. The table has the same links, so these are left out of the tab order. */
export function Treemap({ root }: { root: FolderNode }) {
  const area = useRef<HTMLDivElement>(null)
  const [[width, height], setSize] = useState<[number, number]>([0, 0])
  useLayoutEffect(() => {
    const element = area.current!
    const observer = new ResizeObserver(() => setSize([element.clientWidth, element.clientHeight]))
    observer.observe(element)
    return () => observer.disconnect()
  }, [])
  const tiles = useMemo(() => tilesOf(root, width, height).map(tileLink), [root, width, height])
  return (
    <figure class="treemap">
      <div ref={area}>{tiles}</div>
      <figcaption class="faint">Each file's area is its lines. The striped part was missed.</figcaption>
    </figure>
  )
}

function tileLink(tile: Tile) {
  const {
    name,
    path,
    file,
    figures: { lines },
  } = tile.data
  const box = { left: `${tile.x0}px`, top: `${tile.y0}px`, width: `${tile.x1 - tile.x0}px` }
  const shared = {
    'tabIndex': -1,
    'title': `${path} ${formatRatio(lines)}`,
    'aria-label': `${path} ${percentText(lines)}`,
  }
  if (!file)
    return (
      <a key={path} {...shared} class="folder" href={folderLink(path)} style={box}>
        {name} {percentText(lines)}
      </a>
    )
  const style = {
    ...box,
    'height': `${tile.y1 - tile.y0}px`,
    '--missed': `${(100 * missedOf(lines)) / (lines.total || 1)}%`,
  }
  return (
    <a key={path} {...shared} class={`tile ${levelOf(lines)}`} href={fileLink(file)} style={style}>
      {hasRoom(tile, 56, 38) && (
        <>
          <span>{name}</span> <span>{percentText(lines)}</span>
        </>
      )}
    </a>
  )
}
