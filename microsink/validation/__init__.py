"""The published comparisons, solved through the public interface."""
