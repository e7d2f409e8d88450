format: jb-book
root: index
parts:
  - caption: Before you begin
    chapters:
      - file: map
      - file: start
  - caption: Lessons
    chapters: [] # lessons
  - caption: Look it up
    chapters:
      - file: glossary
      - file: reading
      - file: manual/ecosystems
      - file: manual/fitting
      - file: api
  - caption: For instructors
    chapters:
      - file: manual/plans
      - file: manual/first_week
      - file: manual/setup
      - file: manual/updating
      - file: manual/grading
      - file: manual/marking
      - file: manual/lms
      - file: manual/running
      - file: manual/own_unit
      - file: manual/exercises
      - file: manual/lessons
      - file: manual/checks
      - file: manual/book
      - file: manual/values
      - file: manual/architecture
      - file: manual/performance
