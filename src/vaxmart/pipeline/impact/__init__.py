"""The impact branch: from window estimates and weekly counts to the rows of its marts."""
