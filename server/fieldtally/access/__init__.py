"""Who may do what: accounts, sessions, tokens, tablets and invites."""
