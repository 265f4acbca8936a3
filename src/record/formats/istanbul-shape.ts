import type { FileCoverageData } from 'istanbul-lib-coverage'
import { isRecord } from '../../platform/support/json'

const isCount = (value: unknown): boolean => typeof value === 'number' && Number.isFinite(value)
const isLocation = (value: unknown): boolean => isRecord(value) && isCount(value.line)
const isRange = (value: unknown): boolean => isRecord(value) && isLocation(value.start) && isLocation(value.end)

/** A source map may give an unreported statement no place. */
export const isRangeOrNowhere = (value: unknown): boolean => isRecord(value) && [value.start, value.end].every(isRecord)

/** Says why a value is not one file's Istanbul data. Returns undefined if it is. */
export function shapeProblem(value: unknown, isStatementPlace = isRange): string | undefined {
  if (!isRecord(value)) return 'is not an object'
  const missing = ['statementMap', 'fnMap', 'branchMap', 's', 'f', 'b'].find(key => !isRecord(value[key]))
  if (missing) return `has no "${missing}"`
  const { statementMap, fnMap, branchMap, s, f, b } = value as unknown as FileCoverageData
  const isBranch = (id: string): boolean => {
    const { loc, locations } = branchMap[id] ?? {}
    return (
      Array.isArray(locations) &&
      locations.every(isRecord) &&
      isRange(loc ?? locations[0]) &&
      Array.isArray(b[id]) &&
      b[id].every(isCount)
    )
  }
  const broken = (map: object, hits: object, isWhole: (id: string) => boolean) =>
    Object.keys({ ...map, ...hits }).find(id => !isWhole(id))
  const faults = {
    statement: broken(statementMap, s, id => isStatementPlace(statementMap[id]) && isCount(s[id])),
    function: broken(fnMap, f, id => isRange(fnMap[id]?.loc) && isCount(f[id])),
    branch: broken(branchMap, b, isBranch),
  }
  const fault = Object.entries(faults).find(([, id]) => id !== undefined)
  return fault && `has no place or no count for ${fault[0]} ${fault[1]}`
}
