// The launcher beside this file runs it for every command but `run`.
import '../dist/cli.js';
