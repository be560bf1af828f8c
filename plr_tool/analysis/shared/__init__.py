"""What several commands need: settings, the scores of pairs, and where a pair differs."""
