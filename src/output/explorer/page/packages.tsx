import type { PackageTable } from '../../../judge/checks/package-table'
import { cellsOf, remarksOnPackages } from '../../wording/packages'
import { usePaged } from './parts'
import { folderLink } from './route'

export function Packages({ table }: { table: PackageTable }) {
  const { headings, cells } = cellsOf(table)
  const [rows, showMore] = usePaged('packages', cells, 12)
  return (
    <section class="packages" aria-label="Packages" tabIndex={0}>
      <table>
        <thead>
          <tr>
            {headings.map(heading => (
              <th scope="col">{heading}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map(([name, ...figures], index) => {
            const { folder, totals } = table.rows[index]!
            return (
              <tr>
                <th scope="row">
                  {folder && totals.lines.total ? <a href={folderLink(`${folder}/`)}>{name}</a> : name}
                </th>
                {figures.map(cell => (
                  <td>{cell}</td>
                ))}
              </tr>
            )
          })}
        </tbody>
      </table>
      {showMore}
      {remarksOnPackages(table).map(remark => (
        <p class="faint">{remark}</p>
      ))}
    </section>
  )
}
