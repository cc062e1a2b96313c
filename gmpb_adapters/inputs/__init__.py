"""The files and environment variables that the user's code reads: recording them, and looking at them again.

docs/identity.md says what cannot be seen. These are the exact rules for what counts:

- a file that Python opens for reading, or tries to, unless the run wrote it first;
- if the run leaves it unchanged, a file that a text in the code names, or a child process's command or
  script; likewise an SQLite database, a library that `ctypes` loads, and a file opened with "a+";
- a series of files that two texts spell, as in f"table{dimension}.h5", if the run leaves them all unchanged
  and Python opens none of them;
- the names that `glob`, `os.listdir` or their like return to the code, if the run leaves them unchanged;
- a variable that the code reads or names, set or not, unless the code set it first;
- the command line, if the code reads or parses it during the run.

A named file is looked for in the working folder, beside the code, and in the folders that the code names.
"""
