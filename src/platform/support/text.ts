export const plural = (count: number, noun: string): string =>
  `${count} ${noun}${count === 1 ? '' : noun.endsWith('s') ? 'es' : 's'}`

/** Joins names with commas. After `most` names it says how many more there are. */
export function listed(names: string[], most = 20): string {
  const rest = names.length - most
  return names.slice(0, most).join(', ') + (rest > 0 ? ` and ${rest} more` : '')
}

/**
 * Makes users' text safe for a terminal. It removes control sequences, and anything that a CI runner could take for a
 * command.
 */
export function printable(text: string): string {
  // eslint-disable-next-line no-control-regex -- these are what has to go
  return text.replace(/[\0-\x1F\x7F-\x9F]/g, ' ').replaceAll('##[', '## [')
}

export const shortName = (commit: string): string => commit.slice(0, 7)

/** Why two texts of a file were not compared. The limits are those of `Untouched`. */
export const TOO_LARGE_TO_COMPARE = 'it has over 6 MB, or its edits span over 1 MB'
