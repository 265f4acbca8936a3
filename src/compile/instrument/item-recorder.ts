import type { Node, Span } from '../../syntax/parsing/node'
import { entrySite, siteOfArm, siteOfStatement, valueSite } from './counter-sites'
import type { CounterSite, Plan } from './plan'
import type { Cursor } from './walk'

/** The `loc` of a Babel node. `index` is an offset. */
interface BabelLocation {
  start: { index: number }
  /** The visitor makes up the place of an anonymous function's name, one character long, without this offset. */
  end: { index?: number }
}

const endOf = ({ start, end }: BabelLocation): number => end.index ?? start.index + 1
const spanAt = (location: BabelLocation): Span => ({ start: location.start.index, end: endOf(location) })

/**
 * Stands in for the location map that istanbul-lib-instrument's visitor fills, with the methods that the visitor calls.
 * The real one copies each location into three objects, of lines and columns that nothing here needs.
 */
export class ItemRecorder {
  readonly statements: Plan['statements'] = []
  readonly functions: Plan['functions'] = []
  readonly branches: Plan['branches'] = []
  /** The node that the visitor is looking at. */
  cursor!: Cursor
  /** The sites of a branch whose latest arm is a value, until the visitor says which. */
  private waitingSites: CounterSite[] | undefined

  newStatement(location: BabelLocation): void {
    this.statements.push({ start: location.start.index, end: endOf(location), site: siteOfStatement(this.cursor) })
  }

  newFunction(name: string | undefined, decl: BabelLocation, body: BabelLocation): void {
    this.functions.push({ name, decl: spanAt(decl), body: spanAt(body), site: entrySite(this.cursor) })
  }

  newBranch(type: string, location: BabelLocation): number {
    return this.branches.push({ type, start: location.start.index, end: endOf(location), arms: [], sites: [] }) - 1
  }

  addBranchPath(id: number, location: BabelLocation | undefined): void {
    const branch = this.branches[id]!
    const site = siteOfArm(this.cursor, branch.arms.length)
    branch.arms.push(location && spanAt(location))
    if (site) branch.sites.push(site)
    else this.waitingSites = branch.sites
  }

  /** Is called with each expression that the visitor wants to put a counter in front of. */
  readonly countBefore = (value: Node): void => {
    this.waitingSites?.push(valueSite(this.cursor, value))
    this.waitingSites = undefined
  }
}
