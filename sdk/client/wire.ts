/** What clients and the orchestrator agree on beside the proto files. */

export const LAB_PACKAGE = 'coylab.lab.v1';
export const DEFAULT_PORT = 7480;
/** The trailer that marks a status as the orchestrator's own answer, and not one made up by a transport. */
export const ANSWER_TRAILER = 'coylab-answer';
