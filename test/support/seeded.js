/** Returns a function that gives whole numbers below a limit, the same ones for the same seed. */
export function seededBelow(seed) {
  let state = seed * 2654435761 + 1
  return limit => ((state = (Math.imul(state, 1664525) + 1013904223) >>> 0) >>> 8) % limit
}

export function shuffled(items, seed) {
  const below = seededBelow(seed)
  const keyed = items.map(item => ({ item, key: below(2 ** 24) }))
  return keyed.sort((a, b) => a.key - b.key).map(({ item }) => item)
}
