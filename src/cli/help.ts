export const HELP = `Usage: vitest-istanbul <command> [options]

show [file | folder]...
  Lists what the last run never ran, worst files first. With one file, prints its annotated source.
  --json                 Print the misses as JSON
  --all                  List every file and miss
  --dir <dir>            The reports directory (default: the last run's)

who <file[:line | :first-last] | folder>...
  Lists the tests that ran the code. Needs a run with coverage.istanbul.perTest.
  --json                 Print [{ "file", "name", ... }]
  --files                Print only the test files, for "vitest run"
  --dir <dir>            The reports directory (default: the nearest "coverage" above the file)

check <folder | glob>...
  Judges the records that the coverage reporter "record" wrote, and runs no test.
  The gates and the reporters are those of the Vitest config in the current folder.
  At the root of a workspace, it joins the packages, and carries those that did not need to run.
  --coverage.<option>    As for Vitest, such as --coverage.thresholds.lines=90
  --config <file>        The Vitest config (default: the one that Vitest finds)
  --project, --mode      As for Vitest

merge <file | folder | glob>... --out <dir>
  Combines Istanbul JSON from Vitest, Jest, nyc, Playwright or Cypress.
  --out <dir>            Where to write the reports
  --reporter <name>      A reporter to run; may be repeated (default: json and text)
  --map-path <from=to>   Replace a path prefix in the inputs; may be repeated

mutate [file[:first-last] | folder]...
  Makes small wrong edits to the change, in memory, and lists those that no test notices.
  --base <ref>           The branch or commit that the change is against (default: as for patch coverage)
  --max-survivors <n>    Fail if more mutants survive, or if some could not be tried
  --budget <seconds>     Stop after this time
  --json                 Print every mutant and its verdict as JSON
  --config, --project, --mode, --maxWorkers and Vitest's other flags that choose a config or its tests
                         As for Vitest

-h, --help               Print this help
-v, --version            Print the version

Exit codes: 0 answered or done, 1 a failed gate or bad or missing data, 2 bad usage.`
