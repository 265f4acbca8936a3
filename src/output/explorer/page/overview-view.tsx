import { useMemo } from 'preact/hooks'
import { plural } from '../../../platform/support/text'
import { hasMisses, sumFigures } from '../../../record/model/figures'
import type { FileRow } from '../format'
import { FileTable, useSorting } from './file-table'
import { leafOf, listedFiles, treeOf, worstFiles } from './folder-tree'
import { useKeys, useRemembered } from './hooks'
import { openFirstMiss } from './miss-keys'
import { Packages } from './packages'
import { Crumbs, FigureList, matcherFor, SearchField } from './parts'
import { fileLink, go } from './route'
import { changedFiles, overview } from './stored'
import { Treemap } from './treemap'
import { Totals, Verdict } from './verdict'

const FILTERS: Record<string, (file: FileRow) => boolean> = {
  'All files': () => true,
  'With misses': hasMisses,
  'Never loaded': ({ untested }) => untested === true,
  ...(overview.change && { Changed: ({ index }: FileRow) => changedFiles.has(index) }),
}

export function OverviewView({ folder }: { folder: string }) {
  const [query, setQuery] = useRemembered(`query in ${folder}`, '')
  const [filter, setFilter] = useRemembered('filter', 'All files')
  const [wantsFlat, setFlat] = useRemembered('flat', false)
  const sorting = useSorting()

  const inFolder = useMemo(() => listedFiles.filter(({ path }) => path.startsWith(folder)), [folder])
  const figures = useMemo(() => sumFigures(inFolder), [inFolder])
  const files = useMemo(() => {
    const matches = matcherFor(query)
    return inFolder.filter(file => FILTERS[filter]!(file) && matches(file.path))
  }, [inFolder, filter, query])
  const tree = useMemo(() => treeOf(files, folder), [files])
  const flat = (wantsFlat || query.trim() !== '') && { ...tree, children: files.map(file => leafOf(file, folder)) }

  function openFirst(): void {
    const first = flat && flat.children.toSorted(sorting.compare)[0]
    if (first) go(fileLink(first.file!))
  }
  useKeys({ n: () => openFirstMiss(worstFiles.find(file => files.includes(file))) })

  return (
    <>
      {folder ? <Crumbs path={folder} /> : <h1>Coverage of {plural(listedFiles.length, 'file')}</h1>}
      {folder ? (
        <FigureList figures={figures} />
      ) : (
        <>
          <Verdict />
          {overview.totals && <Totals figures={overview.totals} check="thresholds" />}
          {overview.packageTable && <Packages table={overview.packageTable} />}
        </>
      )}
      <div class="controls">
        <SearchField label="Search files" query={query} onQuery={setQuery} onEnter={openFirst} />
        <select aria-label="Filter" value={filter} onChange={event => setFilter(event.currentTarget.value)}>
          {Object.keys(FILTERS).map(name => (
            <option>{name}</option>
          ))}
        </select>
        <label>
          <input type="checkbox" checked={wantsFlat} onChange={event => setFlat(event.currentTarget.checked)} /> Flat
          list
        </label>
        <span class="faint" role="status">
          {plural(files.length, 'file')}
        </span>
      </div>
      {files.length ? (
        <div class="files-and-map">
          <FileTable root={flat || tree} sorting={sorting} />
          <Treemap root={tree} />
        </div>
      ) : (
        <p>{overview.totals ? 'No file matches.' : 'No coverage was measured.'}</p>
      )}
    </>
  )
}
