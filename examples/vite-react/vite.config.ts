import react from '@vitejs/plugin-react';
import { defineConfig } from 'vite';

export default defineConfig({
  plugins: [react()],
  // A linked parasync would otherwise bring the React of its own checkout.
  resolve: { dedupe: ['react', 'react-dom'] },
});
