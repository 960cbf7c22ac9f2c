// The scripts that read and change a room, each in one atomic step. Their keys are the state, the log and the hub's own.
//
// A revision alone does not say which history it belongs to, since Redis can lose a room or go back to an older copy.
// So the state has an `epoch`, drawn when the room is made, and `last`, the name of its last step; and each entry of
// the log names the step that it comes `after`. Hubs of the first release write none of these, and pass over them.

export const FORMAT = '1';
/** The log only serves hubs that lag, so it goes when its room is idle. */
const LOG_SECONDS = 300;
/** The error of a script that finds the room other than the hub believed. The hub has to load it again. */
export const STALE = 'STALE';

/** A replica answers reads, but with a state that may have stopped. This write changes nothing, and fails there. */
const REQUIRE_PRIMARY = `
local probe = redis.pcall('HDEL', KEYS[1], '')
if type(probe) == 'table' and string.find(probe.err, 'READONLY') then return probe end`;

const READ_HEAD = `
local head = redis.call('HMGET', KEYS[1], 'format', 'epoch', 'revision', 'last', 'restored')
local format, epoch, revision = head[1] or '${FORMAT}', head[2] or '', tonumber(head[3] or 0)
local last, restored = head[4] or '', head[5] or ''
local function id(number) return string.format('%d-0', number) end`;

const SET_FIELD = `
local function set(field, value)
  if value == '' then redis.call('HDEL', KEYS[1], field) else redis.call('HSET', KEYS[1], field, value) end
end`;

const REFUSE = `return redis.error_reply('${STALE} the room has lost writes')`;

/**
 * Takes: the hub's epoch, revision and last step, and an epoch for a room that has none.
 * Gives: the number of the hub's last stored step, the state, and the log if that may tell of lost writes.
 */
export const LOAD = `${REQUIRE_PRIMARY}${READ_HEAD}
if format ~= '${FORMAT}' then return { 0, { 'format', format }, {} } end
if epoch == '' and type(redis.pcall('HSET', KEYS[1], 'epoch', ARGV[4])) == 'number' then epoch = ARGV[4] end
-- A log that has outlived its state would refuse the ids to come.
if #redis.call('XRANGE', KEYS[2], id(revision + 1), '+', 'COUNT', 1) > 0 then redis.call('DEL', KEYS[2]) end
local known, log = tonumber(ARGV[2]), {}
if known > 0 and (epoch ~= ARGV[1] or revision < known
  or (last ~= ARGV[3] and #redis.call('XRANGE', KEYS[2], '-', id(known + 1), 'COUNT', 1) > 0)) then
  log = redis.call('XRANGE', KEYS[2], '-', '+')
end
local step, stepEpoch = string.match(redis.call('GET', KEYS[3]) or '', '(%d+) (.*)')
return { stepEpoch == epoch and tonumber(step) or 0, redis.call('HGETALL', KEYS[1]), log }`;

/** Takes: the hub's revision. Gives: the room's epoch, revision and last step, and whether the log has more for the hub. */
export const CHECK = `${REQUIRE_PRIMARY}${READ_HEAD}
local known = tonumber(ARGV[1])
return { epoch, revision, last, revision > known and #redis.call('XRANGE', KEYS[2], id(known + 1), '+', 'COUNT', 1) or 0 }`;

/**
 * Takes: the hub's epoch, revision and id, the step's number and JSON, the log's length, the time, and pairs of
 * field and value.
 * An entry's id is the state's revision, so a reader sees a gap at once. The hub's key remembers its last step, so
 * that sending one again changes nothing.
 */
export const APPEND = `${READ_HEAD}${SET_FIELD}
if format ~= '${FORMAT}' or epoch ~= ARGV[1] or revision < tonumber(ARGV[2]) then ${REFUSE} end
local step, stepEpoch = string.match(redis.call('GET', KEYS[3]) or '', '(%d+) (.*)')
if stepEpoch == epoch and tonumber(step) >= tonumber(ARGV[4]) then return 0 end
redis.call('XADD', KEYS[2], 'MAXLEN', '~', ARGV[6], id(revision + 1), 'hub', ARGV[3], 'step', ARGV[5], 'number', ARGV[4], 'after', last, 'time', ARGV[7])
redis.call('HSET', KEYS[1], 'format', '${FORMAT}', 'revision', string.format('%d', revision + 1), 'last', ARGV[3] .. ':' .. ARGV[4])
for i = 8, #ARGV, 2 do set(ARGV[i], ARGV[i + 1]) end
redis.call('EXPIRE', KEYS[2], ${LOG_SECONDS})
redis.call('SET', KEYS[3], ARGV[4] .. ' ' .. epoch, 'EX', 86400)
return 1`;

/**
 * Takes: the room's epoch and `restored` as loaded; the hub's epoch, revision and id; a step number; and triples of
 * field, value as loaded, and value to write. A field that has been written since it was loaded is left alone.
 * The revision jumps past the lost ones with a gap, which wakes every hub and makes it load the state.
 */
export const RESTORE = `${READ_HEAD}${SET_FIELD}
if format ~= '${FORMAT}' or epoch ~= ARGV[1] or restored ~= ARGV[2] then return 0 end
local next = math.max(revision, tonumber(ARGV[4])) + 2
redis.call('XADD', KEYS[2], id(next), 'hub', ARGV[5], 'step', '{"writes":[],"events":[]}', 'number', ARGV[6], 'after', last, 'base', string.format('%d', revision))
redis.call('HSET', KEYS[1], 'format', '${FORMAT}', 'revision', string.format('%d', next), 'last', ARGV[5] .. ':' .. ARGV[6], 'restored', ARGV[3] .. ':' .. ARGV[4])
for i = 7, #ARGV, 3 do
  if (redis.call('HGET', KEYS[1], ARGV[i]) or '') == ARGV[i + 1] then set(ARGV[i], ARGV[i + 2]) end
end
redis.call('EXPIRE', KEYS[2], ${LOG_SECONDS})
return 1`;
