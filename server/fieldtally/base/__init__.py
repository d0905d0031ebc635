"""The words that every layer uses: who acts, the time, refusals and limits."""
