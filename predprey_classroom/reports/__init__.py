"""What comes out of grading: tables, the class report, feedback pages and LMS files."""
