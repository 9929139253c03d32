package dev.nextbest.decisioning.ml.onnx;

import ai.onnxruntime.NodeInfo;
import ai.onnxruntime.OnnxJavaType;
import ai.onnxruntime.OnnxTensor;
import ai.onnxruntime.OrtEnvironment;
import ai.onnxruntime.OrtException;
import ai.onnxruntime.OrtLoggingLevel;
import ai.onnxruntime.OrtSession;
import ai.onnxruntime.TensorInfo;
import dev.nextbest.common.text.Text;
import dev.nextbest.decisioning.ml.onnx.inspection.OnnxInspector;
import dev.nextbest.decisioning.ml.scoring.ScoringFailure;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.DoubleBuffer;
import java.nio.FloatBuffer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.stream.IntStream;

/** An inspected model in the runtime's memory. It runs on the caller's thread, and may be shared between threads. */
public final class OnnxSession implements AutoCloseable {
    private static final int MAX_REASON = 300;

    /** The runtime reads numbers from direct memory, and a new block for each run would be freed only by the collector. */
    private static final ThreadLocal<ByteBuffer> ROW =
            ThreadLocal.withInitial(() -> ByteBuffer.allocateDirect(Double.BYTES * OnnxInspector.MAX_FEATURES));

    private final OrtSession session;
    private final List<NodeInfo> inputs;

    /** Closing it during a run would free memory that is in use. */
    private final ReadWriteLock use = new ReentrantReadWriteLock();

    private boolean closed;

    private OnnxSession(OrtSession session) throws OrtException {
        this.session = session;
        this.inputs = List.copyOf(session.getInputInfo().values());
    }

    /** Throws a {@link ScoringFailure} for a model that the runtime refuses. */
    public static OnnxSession open(byte[] inspectedModel) {
        OrtEnvironment environment = environment();
        try (OrtSession.SessionOptions options = new OrtSession.SessionOptions()) {
            environment.setTelemetry(false);
            options.setIntraOpNumThreads(1);
            options.setInterOpNumThreads(1);
            // An optimised graph would no longer be the one that was inspected.
            options.setOptimizationLevel(OrtSession.SessionOptions.OptLevel.NO_OPT);
            // An arena never gives memory back.
            options.setCPUArenaAllocator(false);
            options.setSessionLogLevel(OrtLoggingLevel.ORT_LOGGING_LEVEL_FATAL);
            return new OnnxSession(environment.createSession(inspectedModel, options));
        } catch (OrtException refused) {
            throw failure(refused);
        }
    }

    /** Zeros and empty texts. */
    public List<Object> blankRow() {
        List<Object> row = new ArrayList<>();
        for (NodeInfo input : inputs) {
            TensorInfo info = (TensorInfo) input.getInfo();
            row.addAll(Collections.nCopies((int) info.getNumElements(), info.type == OnnxJavaType.STRING ? "" : 0.0));
        }
        return row;
    }

    /**
     * The model's output. Throws a {@link ScoringFailure}.
     *
     * @param row the values of all its inputs in turn: a String for a text, and otherwise a Double
     */
    public double[] run(List<Object> row) {
        Map<String, OnnxTensor> feed = new HashMap<>();
        use.readLock().lock();
        try {
            if (closed) {
                throw new ScoringFailure("The model has just been unloaded to make room for others.", null);
            }
            int from = 0;
            for (NodeInfo input : inputs) {
                TensorInfo info = (TensorInfo) input.getInfo();
                int to = from + (int) info.getNumElements();
                feed.put(input.getName(), tensor(info, row.subList(from, to), from));
                from = to;
            }
            try (OrtSession.Result result = session.run(feed)) {
                return numbers((OnnxTensor) result.get(0));
            }
        } catch (OrtException failed) {
            throw failure(failed);
        } finally {
            feed.values().forEach(OnnxTensor::close);
            use.readLock().unlock();
        }
    }

    @Override
    public void close() {
        use.writeLock().lock();
        try {
            closed = true;
            session.close();
        } catch (OrtException failed) {
            throw failure(failed);
        } finally {
            use.writeLock().unlock();
        }
    }

    private static OrtEnvironment environment() {
        try {
            return OrtEnvironment.getEnvironment(OrtLoggingLevel.ORT_LOGGING_LEVEL_FATAL);
        } catch (LinkageError unavailable) {
            throw new ScoringFailure(
                    "ONNX Runtime cannot be loaded on this server. It needs glibc or macOS, and a temporary folder that allows execution.",
                    unavailable);
        }
    }

    private static OnnxTensor tensor(TensorInfo info, List<Object> values, int position) throws OrtException {
        OrtEnvironment environment = OrtEnvironment.getEnvironment();
        long[] shape = info.getShape();
        if (info.type == OnnxJavaType.STRING) {
            return OnnxTensor.createTensor(environment, values.toArray(String[]::new), shape);
        }
        ByteBuffer bytes = ROW.get()
                .slice(position * Double.BYTES, values.size() * info.type.size)
                .order(ByteOrder.nativeOrder());
        for (Object value : values) {
            double number = (Double) value;
            switch (info.type) {
                case FLOAT -> bytes.putFloat((float) number);
                case DOUBLE -> bytes.putDouble(number);
                case INT32 -> bytes.putInt((int) number);
                case INT64 -> bytes.putLong((long) number);
                default -> bytes.put((byte) (number == 0 ? 0 : 1));
            }
        }
        return OnnxTensor.createTensor(environment, bytes.flip(), shape, info.type);
    }

    private static double[] numbers(OnnxTensor output) {
        FloatBuffer floats = output.getFloatBuffer();
        DoubleBuffer doubles = output.getDoubleBuffer();
        return IntStream.range(0, (int) output.getInfo().getNumElements())
                .mapToDouble(i -> floats == null ? doubles.get(i) : floats.get(i))
                .toArray();
    }

    private static ScoringFailure failure(OrtException cause) {
        String reason = String.valueOf(cause.getMessage()).replaceFirst("(?s)^Error code - \\w+ - message: ", "");
        return new ScoringFailure(
                "ONNX Runtime says: " + Text.storable(Text.shorten(reason.strip(), MAX_REASON)), cause);
    }
}
