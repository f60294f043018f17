export { watchProcesses } from './processes.ts';
