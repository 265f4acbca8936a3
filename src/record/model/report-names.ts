// The names of all reporters, and of all that a run writes to the reports directory.

/** A reporter without a file prints, unless the user names one. */
export const ISTANBUL_REPORTERS = {
  'clover': 'clover.xml',
  'cobertura': 'cobertura-coverage.xml',
  'html': 'index.html',
  'html-spa': 'index.html',
  'json': 'coverage-final.json',
  'json-summary': 'coverage-summary.json',
  'lcov': 'lcov.info',
  'lcovonly': 'lcov.info',
  'none': undefined,
  'teamcity': undefined,
  'text': undefined,
  'text-lcov': undefined,
  'text-summary': undefined,
}

export const OWN_REPORTERS = {
  'explorer': 'explorer.html',
  'github-actions': undefined,
  'markdown': 'coverage.md',
  'record': 'record.jsonl',
}

export const REPORTERS: Record<string, string | undefined> = { ...ISTANBUL_REPORTERS, ...OWN_REPORTERS }

/** These are written for an option or a command, and not by a reporter. */
export const DATA_FILES = {
  checks: 'checks.json',
  lost: 'lost.json',
  mutation: 'mutation.json',
  patch: 'patch.json',
  tests: 'tests.json',
}
