"""Work in the background. docs/jobs.md says how to write and start a job."""
