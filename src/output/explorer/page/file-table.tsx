import { useMemo } from 'preact/hooks'
import { KINDS, mostMissedFirst, type Kind } from '../../../record/model/figures'
import { missedOf } from '../../../record/model/ratio'
import { formatRatio } from '../../wording/format'
import { foldersOpenAtFirst, type FolderNode } from './folder-tree'
import { useRemembered } from './hooks'
import { Bar, levelOf, percentText, usePaged } from './parts'
import { fileLink } from './route'
import { changedFiles } from './stored'

type Column = 'name' | 'missed' | Kind
type Compare = (a: FolderNode, b: FolderNode) => number

const LABELS: Record<Column, string> = {
  name: 'File',
  missed: 'Missed lines',
  lines: 'Lines',
  statements: 'Statements',
  functions: 'Functions',
  branches: 'Branches',
}

function comparerOf(column: Column): Compare {
  if (column === 'name') return (a, b) => a.name.localeCompare(b.name, 'en', { numeric: true })
  if (column === 'missed') return (a, b) => mostMissedFirst(a.figures, b.figures)
  const share = ({ figures }: FolderNode): number =>
    figures[column].total ? figures[column].covered / figures[column].total : 2
  return (a, b) => share(a) - share(b) || mostMissedFirst(a.figures, b.figures)
}

export interface Sorting {
  compare: Compare
  directionOf: (column: Column) => 'ascending' | 'descending' | undefined
  choose: (column: Column) => void
}

/** Keeps a table's sort order. Choosing a column sorts the worst first, and choosing it again reverses that. */
export function useSorting(): Sorting {
  const [{ column, isReversed }, set] = useRemembered('sorting', { column: 'missed' as Column, isReversed: false })
  const compare = comparerOf(column)
  const direction = (column === 'missed') === isReversed ? 'ascending' : 'descending'
  return {
    compare: isReversed ? (a, b) => compare(b, a) : compare,
    directionOf: other => (other === column ? direction : undefined),
    choose: other => set({ column: other, isReversed: other === column && !isReversed }),
  }
}

export function FileTable({ root, sorting }: { root: FolderNode; sorting: Sorting }) {
  const openAtFirst = useMemo(() => foldersOpenAtFirst(root), [root])
  const [chosen, setChosen] = useRemembered('open folders', new Map<string, boolean>())
  const isOpen = ({ path }: FolderNode): boolean => chosen.get(path) ?? openAtFirst.has(path)
  const toggle = (node: FolderNode): void => setChosen(new Map(chosen).set(node.path, !isOpen(node)))

  function rowsOf({ children }: FolderNode, depth: number): RowProps[] {
    return children.toSorted(sorting.compare).flatMap(node => {
      const row = { node, depth, isOpen: isOpen(node), onToggle: () => toggle(node) }
      return row.isOpen ? [row, ...rowsOf(node, depth + 1)] : [row]
    })
  }
  const [rows, showMore] = usePaged('files', rowsOf(root, 0), 300)

  return (
    <div>
      <table class="files" aria-label="Files">
        <thead>
          <tr>
            {(Object.keys(LABELS) as Column[]).map(column => (
              <th scope="col" class={`of-${column}`} aria-sort={sorting.directionOf(column)}>
                <button onClick={() => sorting.choose(column)}>{LABELS[column]}</button>
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map(row => (
            <Row key={row.node.path} {...row} />
          ))}
        </tbody>
      </table>
      {showMore}
    </div>
  )
}

interface RowProps {
  node: FolderNode
  depth: number
  isOpen: boolean
  onToggle: () => void
}

function Row({ node: { name, file, figures }, depth, isOpen, onToggle }: RowProps) {
  return (
    <tr>
      <th scope="row" class="of-name" style={{ '--depth': depth }}>
        {file ? (
          <a href={fileLink(file)}>{name}</a>
        ) : (
          <button aria-expanded={isOpen} onClick={onToggle}>
            {name}
          </button>
        )}
        {file?.untested && <span class="label">never loaded</span>}
        {file && changedFiles.has(file.index) && <span class="label">changed</span>}
      </th>
      <td class={missedOf(figures.lines) ? 'of-missed' : 'of-missed faint'}>{missedOf(figures.lines)}</td>
      {KINDS.map(kind => (
        <td class={`of-${kind} ${levelOf(figures[kind])}`} title={formatRatio(figures[kind])}>
          {percentText(figures[kind])}
          {kind === 'lines' && <Bar ratio={figures.lines} />}
        </td>
      ))}
    </tr>
  )
}
