/** The SDK for the host: compile programs, and drive a lab. See docs/sdk.md. */
export { UsageError } from '../common/errors';
export { connect } from './client/connect';
export { LabError, type LabErrorCode } from './client/errors';
export type { Lab, ResetOptions, StartOptions } from './client/lab';
export type { Lease, LeaseOptions } from './client/lease';
export type { ConnectOptions } from './client/locate';
export type { Program, RunResult } from './client/program';
export type { Screen } from './client/screen';
export type * from './client/types';
export type { FirmwareState, UpdateOptions, UpdateProgress, Updates } from './client/updates';
export { compile, type CompileOptions } from './compile';
export { buildBundle, type BundleOptions } from './image/build';
export { inspectBundle, type ImageReport, type InspectOptions } from './image/inspect';
export type { BoardOptions } from './local-lab/options';
export { startLab } from './local-lab/private-lab';
