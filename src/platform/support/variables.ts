// What can be told of an environment variable by its name and value.

const SECRET_NAME =
  /pass(?!port)|pwd.|.pwd|secret|token|credential|private|auth(?!or)|cookie|(^|_)(pw|pat|dsn)(_|$)|key$|key_/i
const PASSWORD_IN_VALUE = /:\/\/[^/\s]*:[^/\s]+@|\b(password|pwd)\s*=/i

/** Even a slow digest lets a weak password be guessed, so nothing is stored of such a value. */
export const isSecret = (name: string, value: unknown): boolean =>
  typeof value === 'string' &&
  !/^(|0|1|true|false)$/.test(value) &&
  ((SECRET_NAME.test(name) && name !== 'OLDPWD') || PASSWORD_IN_VALUE.test(value))

/** The variables that shells, npm and CI services set anew for each command. */
export const OF_SHELL_OR_CI = new RegExp(
  '^(_|PATH|PWD|OLDPWD|SHLVL|TMPDIR|TE?MP|INIT_CWD|COLUMNS|LINES|SECURITYSESSIONID|SESSIONNAME|COMPUTERNAME)$|' +
    '^(npm|TERM|ITERM|WT|SSH|XPC|VSCODE|GITHUB|RUNNER|ACTIONS|CI|GITLAB|BUILDKITE|CIRCLE|BUILD|AGENT|SYSTEM)_',
  'i',
)
