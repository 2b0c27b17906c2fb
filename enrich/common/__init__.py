"""What every layer needs: settings, the workspace, messages, progress, and small file helpers."""
