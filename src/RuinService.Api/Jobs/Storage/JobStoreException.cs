namespace RuinService.Api.Jobs.Storage;

/// <summary>The job store cannot be used now. The message is fit for a caller; the cause is for the log alone.</summary>
internal sealed class JobStoreException(string message, Exception? cause = null) : Exception(message, cause);
