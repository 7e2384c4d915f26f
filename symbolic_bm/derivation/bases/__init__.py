"""From Bargmann and Moshinsky's states to Elliott's, and so to Vergados's and Draayer's."""
