/** What one file may ask for. The manual's page on limits states each of them. */
export const MAX_TEXT_LENGTH = 16 * 1024 * 1024;
export const MAX_LEVELS = 64;
export const MAX_PARAMETERS = 100_000;
export const MAX_ELEMENTS = 250_000;
/** Room for comments beside the tags of that many elements. */
export const MAX_COMMENTS = 100_000;
export const MAX_NAME_LENGTH = 1024 * 1024;
/** Templates and value types multiply what they hold, so these two count it after expansion. */
export const MAX_STATES = 2_000_000;
export const MAX_PATH_CHARACTERS = 32 * 1024 * 1024;
export const MAX_TOML_TABLES = 2_000_000;
export const MAX_MAP_SIZE = 4_000_000;
/** The steps of a map's regular expression, once counted repeats are written out. */
export const MAX_PATTERN_SIZE = 20_000;
/** To match one name. Each step may leave a choice to remember, so this bounds memory as well as time. */
export const MAX_PATTERN_STEPS = 2_000_000;
export const MAX_MENU_CHARACTERS = 2 * 1024 * 1024;
/** Of the Turtle files of one LV2 plug-in. */
export const MAX_STATEMENTS = 1_000_000;
export const MAX_BUNDLE_FILES = 5000;
export const MAX_FINDINGS = 1000;
